using System.Text.RegularExpressions;

namespace ThinFilm.Tests.Product;

[Parallelizable(ParallelScope.All)]
public class CrackCountTests
{
    // Its damage length is two thirds of its shear-lag length, so its cracks are shallow, and the film between them gives way.
    private const string Merging = """
        [specimen]
        modulus = "150 GPa"
        thickness = "240 nm"
        length = "50 um"
        strength = "1.44 GPa"
        toughness = "68.5 J/m^2"
        layer_stiffness = "2.222 GPa/um"
        [imperfection.toughness]
        kind = "random"
        amplitude = 0.05
        correlation_length = "3 um"
        seed = 1
        [mesh]
        elements = 200
        [loading]
        path = ["0.8 %", "3 %"]
        step = "0.1 %"

        """;

    private static readonly string[] Brittle =
    [
        "model.ell=0.05",
        "model.lambda=0.15",
        "model.edges=free",
        "loading.step=0.1",
    ];

    [Test]
    public void CracksThatMergeStayCountedAndGiveNoDensity()
    {
        using var result = new Scratch();
        string points = result.Write("points.csv", "strain (%),crack density (1/mm)\n1.2,50\n2.9,100\n");
        var finished = Command
            .Thinfilm(result.Arguments("run", result.Write("case.toml", Merging), $"measurements.file={points}"))
            .Expect(0);
        Assert.That(result.Steps.Select(step => step["cracks"]), Is.Ordered);
        Assert.That(result.Steps[^1]["cracks"], Is.GreaterThanOrEqualTo(3));
        Assert.That(result.Number("widening_load"), Is.InRange(1.25, 2.3));
        Assert.That(
            new[] { result.Summary["final_crack_density"], result.Summary["final_crack_spacing"] },
            Is.All.Null
        );
        Assert.That(result.Number("misfit_points"), Is.EqualTo(1));
        Assert.That(
            finished.Error,
            Does.Contain("merge into bands from a strain of").And.Contain("leaves out 1 measured point")
        );
        Assert.That(finished.Output, Does.Not.Contain("final crack density"));
        Assert.That(result.Read("figures/crack-density.svg"), Does.Contain("not valid"));
    }

    [TestCase("1.3 %")]
    [TestCase("2.5 %")]
    public void AResumedRunCountsAsAnUninterruptedOne(string pause)
    {
        using var whole = new Scratch();
        using var resumed = new Scratch();
        string file = whole.Write("case.toml", Merging);
        string path = $"loading.path=['0.8 %', '{pause}', '3 %']";
        Command.Thinfilm(whole.Arguments("run", file, path, "--no-report")).Expect(0);
        Command.Thinfilm(resumed.Arguments("run", file, $"loading.path=['0.8 %', '{pause}']", "--no-report")).Expect(0);
        Command.Thinfilm(resumed.Arguments("run", file, path, "--resume", "--no-report")).Expect(0);
        Results.AssertIdentical(whole.Out, resumed.Out);
    }

    [Test]
    public void ACrackThatWidensIsWarnedOfAndOneThatDoesNotIsNot()
    {
        using var sharp = Scratch.Solve(
            "run",
            "at1-bar",
            [.. Brittle, "mesh.elements=400", "loading.path=[1, 1.4]", "--no-report"]
        );
        using var wide = Scratch.Solve(
            "run",
            "at1-bar",
            [.. Brittle, "mesh.elements=400", "loading.path=[1, 1.9]", "--no-report"]
        );
        Assert.That(
            (sharp.Summary["widening_load"], sharp.Number("final_crack_density")),
            Is.EqualTo(((object?)null, 1))
        );
        Assert.That(wide.Number("widening_load"), Is.InRange(1.45, 1.85));
        Assert.That(sharp.Steps[^1]["broken_share"], Is.InRange(1e-4, 0.01));
        Assert.That(wide.Steps[^1]["broken_share"], Is.GreaterThan(0.05));
    }

    // Uniform AT1 damage is 1 − 1/ε², which is 0.98 at ε = √50. So long a damage length keeps the bar uniform.
    [TestCase(0.25)]
    [TestCase(2)]
    public void AFilmThatFailsAsAWholeSaysSoAtAnyStep(double step)
    {
        using var result = Scratch.Solve(
            "run",
            "at1-bar",
            "model.ell=10",
            "loading.path=[0, 10]",
            $"loading.step={step}"
        );
        Assert.That(result.Number("widening_load"), Is.EqualTo(Math.Sqrt(50)).Within(1e-4));
        Assert.That((result.Steps[0]["broken_share"], result.Steps[^1]["broken_share"]), Is.EqualTo((0, 1)));
        Assert.That($"{result.Summary["warnings"]}", Does.Contain("the whole film fails from load 7.071"));
    }

    [Test]
    public void ASweepLeavesWidenedCasesOutOfItsCounts()
    {
        using var result = Scratch.Solve(
            "sweep",
            "at1-bar",
            "model.ell=10",
            "loading.path=[0, 6]",
            "loading.step=1",
            "sweep.model.residual_strain=[0, 2]"
        );
        Assert.That(
            result.Table("cases.csv").Select(row => row["final_crack_density"]),
            Is.EqualTo(new[] { 0, double.NaN })
        );
        Assert.That(result.Read("report.html"), Does.Contain("It leaves out 1 case with a widening_load"));
    }

    [TestCase(
        "stiff-reversible",
        "Use residual_stiffness",
        "model.ell=0.1",
        "model.lambda=0.47",
        "loading.path=[0.8, 1.6]"
    )]
    [TestCase("brittle", "Use mesh.elements", "mesh.elements=100", "loading.path=[1, 1.2]")]
    [TestCase("plate", "Use mesh.cells = [15, 11]", "model.ell=0.2", "mesh.cells=3", "loading.path=[0, 0.1]")]
    [TestCase("disc", "Use mesh.cells = 15", "model.ell=0.2", "mesh.cells=4", "loading.path=[0, 0.1]")]
    public void FollowingMeshAdviceEndsTheWarning(string example, string lead, params string[] changes)
    {
        using var coarse = Scratch.Solve("run", example, [.. changes, "loading.step=0.1", "--no-report"]);
        string warning = coarse.Summary["warnings"]!
            .AsArray()
            .Select(text => $"{text}")
            .Single(text => text.Contains("under-resolved"));
        Assert.That(warning, Does.Contain(lead));
        var advice = Regex
            .Matches(warning, @"(residual_stiffness|mesh\.\w+) = (\[.*?\]|[\de-]+)")
            .Select(match => match.Value.Replace("residual", "model.residual").Replace(" ", ""));
        using var fine = Scratch.Solve("run", example, [.. changes, .. advice, "loading.step=0.1", "--no-report"]);
        Assert.That(fine.Summary["warnings"]!.AsArray(), Is.Empty);
    }
}
