namespace ThinFilm.Tests.Product;

[Parallelizable(ParallelScope.All)]
public class SolverOptionTests
{
    private static readonly string[] Line = ["mesh.elements=60", "loading.path=[0, 0.5]", "loading.step=0.5"];
    private static readonly string[] Plate = ["mesh.cells=[20, 14]", "loading.path=[0, 0.2]", "loading.step=0.2"];

    [TestCase("run", "-st_matmode copy -st_pc_type cholesky")]
    [TestCase("map", "-eps_largest_magnitude")]
    [TestCase("run", "-eps_type lobpcg")]
    [TestCase("run", "-eps_true_residual")]
    [TestCase("run", "-mat_mumps_cntl_4 0.1")]
    public void AnOptionThatWouldSpoilAVerdictIsNamed(string command, string options)
    {
        using var result = new Scratch();
        var finished = Command.Thinfilm([
            .. result.Arguments(command, "stiff-reversible", Line),
            "--",
            .. options.Split(' '),
        ]);
        Assert.That(finished.Expect(1).Error, Does.Contain(options));
    }

    [Test]
    public void BackwardErrorsCanBePrinted()
    {
        using var scratch = new Scratch();
        string[] arguments = scratch.Arguments(
            "run",
            "stiff-irreversible",
            "mesh.elements=20",
            "loading.step=0.5",
            "--no-report"
        );
        Assert.That(
            Command.Thinfilm([.. arguments, "--", "-eps_error_backward"]).Expect(0).Output,
            Does.Contain("relative errors")
        );
    }

    [Test]
    public void ALooseToleranceChangesNoEigenvalue()
    {
        using var plain = Scratch.Solve("run", "stiff-irreversible", Line);
        using var loose = new Scratch();
        Command.Thinfilm([.. loose.Arguments("run", "stiff-irreversible", Line), "--", "-eps_tol", "0.5"]).Expect(0);
        Assert.That(loose.Steps[^1]["bifurcation_eigenvalue"], Is.EqualTo(plain.Steps[^1]["bifurcation_eigenvalue"]));
        Assert.That((string?)plain.Summary["petsc_options"], Is.Empty);
    }

    [Test]
    public void AnErrorOfMumpsIsNamedOnAnyNumberOfRanks([Values(1, 2)] int ranks)
    {
        using var result = new Scratch();
        string[] large = result.Arguments("run", "plate", [.. Plate, "mesh.cells=[80, 56]"]);
        var finished = Command.OnRanks(ranks, [.. large, "--", "-mat_mumps_icntl_23", "1"]);
        Assert.That(finished.Expect(1).Error, Does.Contain("MUMPS failed").And.Contain("-mat_mumps_icntl_23 1"));
    }

    [Test]
    public void OptionsFromEverySourceAreStoredAndOutliveAResume()
    {
        using var result = new Scratch();
        string file = result.Write("options", "-eps_max_it 20\n");
        string[] first =
        [
            .. result.Arguments("run", "stiff-irreversible", Line),
            "--",
            "-eps_target",
            "-1",
            "-options_file",
            file,
        ];
        Command.Run("env", ["PETSC_OPTIONS=-eps_ncv 16", Command.Program, .. first]).Expect(0);
        string[] longer = result.Arguments("run", "stiff-irreversible", [.. Line, "loading.path=[0, 1]", "--resume"]);
        Command.Thinfilm([.. longer, "--", "-eps_ncv", "18"]).Expect(0);

        string stored = Command.Python(
            "import h5py, sys; print(h5py.File(sys.argv[1]).attrs['petsc_options'])",
            result.History
        );
        string[] jobs = stored.Split('\n');
        Assert.That(jobs[0], Does.Contain("-eps_max_it 20").And.Contain("-eps_ncv 16").And.Contain("-eps_target -1"));
        Assert.That(jobs[1..], Is.EqualTo(new[] { "-eps_ncv 18" }));
        Assert.That((string?)result.Summary["petsc_options"], Is.EqualTo(stored));
        Assert.That(result.Read("report.html"), Does.Contain("PETSc options: -eps_ncv 18"));
    }
}
