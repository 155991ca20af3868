namespace ThinFilm.Tests.Product;

[Parallelizable(ParallelScope.All)]
public class CrosscheckTests
{
    private static readonly string[] Coarse = ["mesh.elements=40", "loading.path=[0, 2.1]", "loading.step=0.02"];

    // The paths end soon after the solvers part; nothing later changes the verdict.
    [TestCase("stiff-irreversible", "[1.3, 1.95]", "spurious_localization", 1.5917, 1.95)]
    [TestCase("compliant-irreversible", "[1.3, 1.7]", "spurious_localization", 1.425, 1.7)]
    [TestCase("stiff-reversible", "[1.3, 1.95]", "delayed_transition", 1.5917, 1.6)]
    public void DefaultSettingsShowThePapersArtefacts(
        string example,
        string path,
        string verdict,
        double earliest,
        double latest
    )
    {
        using var result = Scratch.Solve("crosscheck", example, $"loading.path={path}");
        Assert.That((string?)result.Summary["verdict"], Is.EqualTo(verdict));
        Assert.That(result.Number("divergence_load"), Is.InRange(earliest, latest));
        Assert.That(
            result.Read("report.html"),
            Does.Contain("lbfgs-1e-5-gradient").And.Contain("lbfgs-1e-5-spectra-reference")
        );
    }

    [Test]
    public void BelowTheFirstBifurcationTheyAgree()
    {
        using var result = Scratch.Solve(
            "crosscheck",
            "stiff-irreversible",
            "loading.path=[0, 1.5]",
            "loading.step=0.05"
        );
        Assert.That(
            ((string?)result.Summary["verdict"], result.Summary["divergence_load"]),
            Is.EqualTo(("agree", (object?)null))
        );
    }

    [Test]
    public void EverySolverAndToleranceIsTabulatedOnTwoRanks(
        [Values("stiff-irreversible", "stiff-reversible")] string example
    )
    {
        using var result = new Scratch();
        Command
            .OnRanks(
                2,
                result.Arguments(
                    "crosscheck",
                    example,
                    [.. Coarse, "crosscheck.solvers=['lbfgs', 'cg', 'bfgs']", "crosscheck.tolerances=[1e-4, 1e-6]"]
                )
            )
            .Expect(0);
        var trials = result.Summary["trials"]!.AsArray();
        Assert.That(
            trials.Select(trial => (string?)trial!["directory"]),
            Is.EqualTo(new[] { "lbfgs-1e-4", "lbfgs-1e-6", "cg-1e-4", "cg-1e-6", "bfgs-1e-4", "bfgs-1e-6" })
        );
        Assert.That(
            trials.Select(trial => (string?)trial!["verdict"]),
            Is.All.EqualTo(example == "stiff-reversible" ? "delayed_transition" : "spurious_localization")
        );
        Assert.That(trials.Select(trial => (long)trial!["iterations"]!), Is.All.GreaterThan(1000));
    }

    [Test]
    public void TheHybridMethodFollowsTheLocalMinima() =>
        ReferenceFilmTests.AssertStiffPath(Scratch.Solve("run", "stiff-reversible", "evolution.solver=lbfgs"));

    [Test]
    public void TheHybridMethodInventsNoCrack()
    {
        using var result = Scratch.Solve("run", "stiff-irreversible", [.. Coarse, "evolution.solver=lbfgs"]);
        Assert.That(result.Summary["jumps"]!.AsArray(), Is.Empty);
    }

    [Test]
    public void AStalledStepIsMarkedAndProvesNothing([Values("previous", "tangent")] string guess)
    {
        using var result = Scratch.Solve(
            "run",
            "stiff-reversible",
            [
                .. Coarse,
                "evolution.solver=cg",
                "evolution.kick=false",
                "evolution.max_iterations=2",
                $"evolution.guess={guess}",
            ]
        );
        var stalled = result.Steps.Where(step => step["residual"] > 1e-5).ToList();
        Assert.That(
            stalled.Select(step => (step.Cells["converged"], step.Cells["proved"])),
            Is.Not.Empty.And.All.EqualTo(("false", "false"))
        );
        Assert.That(result.Summary["warnings"]!.ToJsonString(), Does.Contain($"{stalled.Count} steps stalled"));
    }

    // The reference has its crack at x = 0; the stored states of a trial are edited into those of another path.
    [TestCase("a[:] = r[:][:, ::-1]", "mirror image")]
    [TestCase("a[:] = r[:]; a[-1] = 0.9 - r[-1] / 2", "different stable states")]
    public void OtherStablePathsAreNotCalledArtefacts(string edit, string reason)
    {
        using var result = Scratch.Solve(
            "crosscheck",
            "stiff-reversible",
            "mesh.elements=40",
            "loading.path=[1.5, 1.6]",
            "loading.step=0.1"
        );
        File.Copy(
            result.PathOf("out/reference/history.h5"),
            result.PathOf("out/lbfgs-1e-5/history.h5"),
            overwrite: true
        );
        Command.Python(
            $"import h5py, sys; a = h5py.File(sys.argv[1], 'r+')['fields/alpha']; r = a[:]; {edit}",
            result.PathOf("out/lbfgs-1e-5/history.h5")
        );
        Command.Thinfilm("report", result.Out).Expect(0);
        Assert.That((string?)result.Summary["verdict"], Is.EqualTo("inconclusive"));
        Assert.That((string?)result.Summary["reason"], Does.Contain(reason));
    }
}
