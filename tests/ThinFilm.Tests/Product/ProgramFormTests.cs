namespace ThinFilm.Tests.Product;

/// <summary>The program runs as machine code or as the portable build, on one core or two.</summary>
[Parallelizable(ParallelScope.All)]
public class ProgramFormTests
{
    [TestCase("THINFILM_PORTABLE=1")]
    [TestCase("OMP_NUM_THREADS=1")]
    public void EveryFormCracksAPlaneAlikeToTheBit(string variable)
    {
        string[] changes =
        [
            "model.ell=0.05",
            "mesh.cells=42",
            "loading.path=[0.6, 0.8]",
            "loading.step=0.1",
            "loading.adaptive=false",
            "--no-report",
        ];
        using var usual = Scratch.Solve("run", "disc", changes);
        using var other = new Scratch();
        Command.Run("env", [variable, Command.Program, .. other.Arguments("run", "disc", changes)]).Expect(0);
        Assert.That(usual.Steps[^1]["cracks"], Is.Positive);
        Assert.That(other.Read("steps.csv"), Is.EqualTo(usual.Read("steps.csv")));
    }

    [Test]
    public void ACopyWithoutItsProgramsSaysWhatIsMissing()
    {
        using var scratch = new Scratch();
        File.Copy(Command.Program, scratch.PathOf("thinfilm"));
        Assert.That(
            Command.Run(scratch.PathOf("thinfilm"), "--version").Expect(1).Error,
            Does.Contain("thinfilm-portable")
        );
    }
}
