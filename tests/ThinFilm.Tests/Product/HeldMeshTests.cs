namespace ThinFilm.Tests.Product;

/// <summary>A square of two triangles with every edge clamped, which has no displacement unknowns.</summary>
[Parallelizable(ParallelScope.All)]
public class HeldMeshTests
{
    private const string Mesh = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $Nodes
        4
        1 0 0 0
        2 1 0 0
        3 1 1 0
        4 0 1 0
        $EndNodes
        $Elements
        2
        1 2 0 1 2 3
        2 2 0 1 3 4
        $EndElements

        """;

    private const string Case = """
        [model]
        ell = 0.5
        lambda = 0.34
        poisson = 0.3
        edges = "clamped"
        [mesh]
        file = "square.msh"
        [loading]
        path = [0, 2]
        step = 1
        """;

    [Test]
    public void WhereDamageIsFreeItIsSolvedAndJudged()
    {
        using var scratch = new Scratch();
        Run(scratch, "at2").Expect(0);
        Assert.That(scratch.Steps, Has.Count.EqualTo(3));
        foreach (var step in scratch.Steps)
        {
            // The energy density is (1 − α)² s / 2 + α², and the least mode is uniform.
            double s = step["load"] * step["load"] / (1 - (0.3 * 0.3));
            Assert.That(step["damage_max"], Is.EqualTo(s / (s + 2)).Within(1e-8));
            Assert.That(step["bifurcation_eigenvalue"], Is.EqualTo(s + 2).Within(1e-8));
            Assert.That(step.IsProvedStable);
        }
    }

    [Test]
    public void WhereDamageIsHeldTooTheRunSaysThatNothingIsFree()
    {
        using var scratch = new Scratch();
        var finished = Run(scratch, "at1").Expect(1);
        Assert.That(finished.Error, Does.Contain("nothing is free").And.Contain("finer mesh").And.Not.Contain("PETSc"));
    }

    private static Finished Run(Scratch scratch, string law)
    {
        scratch.Write("square.msh", Mesh);
        return Command.Thinfilm(scratch.Arguments("run", scratch.Write("case.toml", Case), $"model.law={law}"));
    }
}
