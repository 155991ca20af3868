using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Fem;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Tests.Numerics;

public class SpectrumTests : InProcess
{
    [Test]
    public void TrueEigenpairsPassOnAnyMeshAtAnyTolerance(
        [Values(20, 20_000)] int elements,
        [Values(1e-10, 1e-3)] double tolerance
    )
    {
        using var energy = Line(Stiff, elements);
        using var workspace = new Workspace(energy);
        var pencil = At(0.5, energy, workspace);
        using var spectrum = new BifurcationSpectrum(pencil, 2, tolerance);
        var modes = spectrum.Least(pencil.Free, 0);
        Assert.That(modes, Has.Length.EqualTo(2));
        Assert.That(modes[0].Value, Is.EqualTo(1.9586).Within(1e-3));
    }

    [Test]
    public void EigenpairsOfAnotherMatrixAreRefused([Values(1e-10, 3e-2)] double tolerance)
    {
        using var energy = Line(Stiff, 20);
        using var workspace = new Workspace(energy);
        var pencil = At(0.5, energy, workspace);
        using var spectrum = new BifurcationSpectrum(pencil, 1, tolerance);
        Assert.That(pencil.Factorization.TryCholesky(pencil.Shifted(-5), pencil.Free));
        Assert.That(
            () => spectrum.Nearest(0, pencil.Free),
            Throws.TypeOf<SolverException>().With.Message.Contains("Hessian")
        );
    }

    [Test]
    public void AMixtureOfModesPassesOnlyWithinTheToleranceAndARepeatNever()
    {
        using var energy = Line(Stiff, 20);
        using var workspace = new Workspace(energy);
        var pencil = At(0.5, energy, workspace);
        using var spectrum = new BifurcationSpectrum(pencil, 2);
        var modes = spectrum.Least(pencil.Free, 0);
        var mixture = pencil.Normalize([
            .. modes[0].Vector.Zip(modes[1].Vector, (first, second) => first + (1e-3 * second)),
        ]);
        int Confirmed(double tolerance, params Eigenpair[] pairs) =>
            new EigenpairCheck(pencil, tolerance).CountConfirmed(pairs, spectrum.ProvedBelow);
        Assert.That(Confirmed(1e-10, mixture), Is.Zero);
        Assert.That(Confirmed(1e-3, mixture), Is.EqualTo(1));
        Assert.That(Confirmed(1e-3, modes[0], modes[0]), Is.EqualTo(1));
    }

    private static Pencil At(double load, FilmEnergy energy, Workspace workspace)
    {
        var pencil = new Pencil(workspace, ModeNorm.L2);
        pencil.MoveTo(load, Homogeneous(energy, load), null);
        return pencil;
    }
}
