using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Fem;

namespace ThinFilm.Tests.Numerics;

/// <summary>Kicks off a hilltop at 1/2, between wells whose places and depths are known.</summary>
public class KickTests : InProcess
{
    // The force is (x − low)(x − 1/2)(x − high), so the well further from the hilltop is the deeper.
    [TestCase(0.1, 0.7, false, 0.1)]
    [TestCase(0.3, 0.9, false, 0.9)]
    [TestCase(0.1, 0.7, true, 0.7)]
    [TestCase(0.3, 1.2, true, 1.0)]
    public void AKickLandsInTheDeepestWellThatItMayReach(double low, double high, bool irreversible, double expected)
    {
        const double Top = 0.5;
        Well twoWells = _ =>
            [0, -low * Top * high, ((low * Top) + (Top * high) + (low * high)) / 2, -(low + Top + high) / 3, 0.25];
        Well bystander = _ => [0, -0.25, 0.5];
        var damage = new Field("damage")
        {
            Lower = 0,
            Upper = 1,
            CanHeal = false,
        };
        var energy = new SeparableEnergy(damage, twoWells, bystander);
        using var stages = new Stages(energy, new() { Irreversible = irreversible }, new(), null);
        double[] x = [Top, 0.25];
        var bounds = new Bounds(energy);
        var state = stages.Analyzed(new Waypoint(1, x, bounds, stages.Workspace.Check(1, x, bounds, 1e-9)), default);

        var (outcome, kick) = stages.Jumper.Kick(state)!.Value;

        Assert.That(kick.Mode.Value, Is.EqualTo((Top - low) * (Top - high)).Within(1e-9));
        Assert.That(outcome.State, Is.EqualTo(new[] { expected, 0.25 }).Within(1e-6));
    }
}
