using MathNet.Numerics.RootFinding;
using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Evolution;

/// <summary>
/// Finds where an elastic body starts to damage, for the first time or anew. The force on each point's damage is convex
/// in the load, so a body that is elastic at two loads is elastic between them.
/// </summary>
internal sealed class DamageOnset(Workspace workspace, BranchFollower follower)
{
    private const double RootAccuracy = 1e-9;

    private readonly double[] gradient = workspace.Layout.NewVector();

    /// <summary>Whether a force holds all the damage of this state where it is.</summary>
    public bool IsElastic(Waypoint at) => LeastResistance(at, follower.BoundsAfter(at)) > ForceGauge.VanishingForce;

    /// <summary>The load, between that of a state and one at which it would damage, where it starts to.</summary>
    public double Locate(Waypoint from, double beyond)
    {
        double Resistance(double load)
        {
            var elastic = follower.Elastically(from, load);
            return LeastResistance(elastic, elastic.Bounds);
        }

        if (Resistance(from.Load) <= 0)
        {
            return from.Load;
        }

        (double low, double high) = (Math.Min(from.Load, beyond), Math.Max(from.Load, beyond));
        return Brent.TryFindRoot(Resistance, low, high, RootAccuracy, 100, out double root) ? root : beyond;
    }

    /// <summary>The least force with which a bound holds damage; zero or less where none does.</summary>
    private double LeastResistance(Waypoint at, Bounds bounds)
    {
        workspace.Energy.Evaluate(at.Load, at.State, gradient);
        double least = double.MaxValue;
        foreach (int i in workspace.Traits.Bounded)
        {
            if (bounds.Lower[i] < bounds.Upper[i])
            {
                bool onFloor = at.State[i] <= bounds.Lower[i];
                double force = onFloor ? workspace.Gauge.Density(i, at.Load, at.State[i], gradient[i]) : 0;
                least = force < least ? force : least;
            }
        }

        return workspace.Layout.Ranks.Min(least);
    }
}
