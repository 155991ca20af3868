using ThinFilm.Hpc.Cases;

namespace ThinFilm.Tests.Numerics;

public class ProfileReviewTests
{
    [TestCase("mesh.elements=50", "damage", "kind=flaw position=0.51 width=0.005", "[[crack]]")]
    [TestCase("mesh.shape=rectangle", "damage", "kind=flaw position=0.51 width=0.005", "[[crack]]")]
    [TestCase("mesh.shape=rectangle", "toughness", "kind=flaw position=[0.5,0.5] width=0.005", "Widen it")]
    [TestCase("mesh.elements=50", "toughness", "kind=random correlation_length=0.01", "Refine the mesh")]
    [TestCase("mesh.elements=50", "thickness", "kind=cosine mode=100", "Refine the mesh")]
    [TestCase("mesh.elements=50", "thickness", "kind=cosine mode=10", null)]
    [TestCase("mesh.elements=50", "damage", "kind=flaw position=0.51 width=0.02", null)]
    public void AProfileFinerThanTheCellsIsWarnedOf(string mesh, string quantity, string keys, string? remedy)
    {
        using var scratch = new Scratch();
        string file = scratch.Write(
            "case.toml",
            "[model]\nell = 0.1\nlambda = 0.3\n[loading]\npath = [0, 0.2]\nstep = 0.2\n"
        );
        var changes = $"{keys} amplitude=0.5".Split(' ').Select(key => $"imperfection.{quantity}.{key}").Append(mesh);
        string[] warnings = Case.From(CaseDocument.Load(file).With([.. changes])).Warnings;
        Assert.That(warnings, remedy is null ? Is.Empty : Has.Exactly(1).Items.And.All.Contains(remedy));
    }
}
