namespace ThinFilm.Tests.Product;

/// <summary>Films that are held in part, or carry no stress.</summary>
[Parallelizable(ParallelScope.All)]
public class LooseFilmTests
{
    private const string Plate =
        "[model]\nlaw = 'at1'\nell = 0.3\nlambda = inf\nedges = 'free'\n[loading]\npath = [0, 0.2]\nstep = 0.1\n";

    private static readonly string[] Square = ["mesh.shape=rectangle", "mesh.cells=8", "--no-report"];

    [Test]
    public void AFilmWithNoStressIsSolvedAndItsLedgerCloses([Values("at1", "at2")] string law)
    {
        using var result = new Scratch();
        Run(result, [.. Square, $"model.law={law}", "edges.left=clamped"]).Expect(0);
        Assert.That(result.Steps.Select(step => step["energy"]), Is.All.EqualTo(0).Within(1e-14));
        Assert.That(result.Steps.Sum(step => step["substeps"]), Is.LessThan(30));
        Assert.That(result.Summary["warnings"]!.ToJsonString(), Does.Not.Contain("ledger"));
    }

    [Test]
    public void AStripBetweenSlidingGripsIsInUniaxialStressAndUnique()
    {
        using var result = new Scratch();
        Run(result, [.. Square, "edges.left=sliding", "edges.right=sliding"]).Expect(0);
        Assert.That(result.Summary["first_bifurcation_load"], Is.Null);
        Assert.That(result.Steps.Select(step => step.IsProvedStable), Is.All.True);
        Assert.That(result.Steps[^1]["reaction_right_x"], Is.EqualTo(0.2).Within(1e-10));
    }

    [TestCase("model.lambda=inf")]
    [TestCase("model.lambda=0.5", "model.substrate=compliant", "model.rho=1")]
    public void ADiscThatCouldSpinIsUniqueAndUniform(params string[] changes)
    {
        using var result = new Scratch();
        Run(result, ["mesh.shape=disc", "mesh.cells=8", "model.edges=sliding", "loading.biaxiality=1", .. changes])
            .Expect(0);
        Assert.That(result.Steps.Select(step => step["bifurcation_eigenvalue"]), Is.All.GreaterThan(1e-2));
        Assert.That(result.Steps[^1]["energy"], Is.EqualTo(result.Steps[^1]["homogeneous_energy"]).Within(1e-12));
    }

    [Test]
    public void ASlidingDiscHasNoUniformStateUnderAStretchAlongOneAxis()
    {
        using var result = new Scratch();
        Run(result, ["mesh.shape=disc", "mesh.cells=8", "model.edges=sliding", "model.lambda=2"]).Expect(0);
        Assert.That(result.Steps[^1]["homogeneous_energy"], Is.NaN);
    }

    [Test]
    public void ACrackWhoseMaterialNothingHoldsIsRefused()
    {
        using var result = new Scratch();
        string[] bar = ["model.edges=clamped", "mesh.elements=40", "crack.1.at=0.4", "--no-report"];
        Assert.That(Run(result, bar).Expect(2).Error, Does.Contain("residual_stiffness"));
        Run(result, [.. bar, "model.residual_stiffness=1e-6"]).Expect(0);
        Assert.That(result.Steps[^1]["stress"], Is.InRange(0, 1e-4));
    }

    [TestCase("[0, 0]", "[1, 0]")]
    [TestCase("[0, 0]", "[0, 1]")]
    [TestCase("[0, 1]", "[1, 1]")]
    [TestCase("[1, 0]", "[1, 1]")]
    public void ACrackAlongAnyEdgeIsRefused(string from, string to)
    {
        using var result = new Scratch();
        var finished = Run(result, [.. Square, "model.lambda=0.5", $"crack.1.from={from}", $"crack.1.to={to}"]);
        Assert.That(finished.Expect(2).Error, Does.Contain("along its edge"));
    }

    private static Finished Run(Scratch scratch, string[] changes) =>
        Command.Thinfilm(scratch.Arguments("run", scratch.Write("case.toml", Plate), changes));
}
