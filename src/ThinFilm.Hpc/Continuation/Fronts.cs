using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Continuation;

/// <summary>The active set of a line: which unknowns a bound holds, and where the edges of the damaged zones are going.</summary>
internal sealed class Fronts(Workspace workspace, Bounds bounds)
{
    /// <summary>Per unit volume. At the very onset of damage only rounding presses on it, and that must hold no node.</summary>
    private const double LeastHoldingForce = 1e-9;

    private readonly bool[] before = new bool[workspace.Layout.Owned];

    /// <summary>The bounded unknowns, in their order along the line.</summary>
    public int[] Line { get; } = workspace.Traits.Bounded;

    public bool[] Free { get; } = [.. workspace.Traits.IsUnbounded];

    /// <summary>Frees what no force holds at an equilibrium, and returns the number that are held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Settle(Place at, double[] force)
    {
        int held = 0;
        foreach (int i in Line)
        {
            Free[i] =
                !bounds.Holds(i, at.X[i], force[i])
                || Math.Abs(workspace.Gauge.Density(i, at.Load, at.X[i], force[i])) <= LeastHoldingForce;
            held += Free[i] ? 0 : 1;
        }

        return held;
    }

    /// <summary>
    /// Chooses the unknowns of a Newton step, and says whether they differ from the last. A front that has fallen behind
    /// pulls on one node alone, and would advance by a node in each step. But that pull is the sum of the forces that hold
    /// the nodes which it should have passed, so all of those are freed at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Choose(double[] x, double[] force, bool advances)
    {
        Free.CopyTo(before, 0);
        bounds.FindFree(x, force, among: null, Free);
        for (int direction = -1; advances && direction <= 1; direction += 2)
        {
            double pull = 0;
            for (int k = direction > 0 ? 0 : Line.Length - 1; (uint)k < Line.Length; k += direction)
            {
                int i = Line[k];
                pull = x[i] <= bounds.Lower[i] ? Math.Min(0, pull + force[i]) : 0;
                Free[i] |= pull < 0;
            }
        }

        return !Free.AsSpan().SequenceEqual(before);
    }

    /// <summary>Frees just what is off its bounds, whatever the forces.</summary>
    public void KeepSupport(double[] x) =>
        Array.ForEach(Line, i => Free[i] = IsDamaged(x, i) && x[i] < bounds.Upper[i]);

    public bool IsDamaged(double[] x, int unknown) => x[unknown] > bounds.Lower[unknown];

    /// <summary>The number of damaged zones that sound material parts.</summary>
    public int CountZones(double[] x) =>
        Enumerable.Range(0, Line.Length).Count(k => IsDamaged(x, Line[k]) && (k == 0 || !IsDamaged(x, Line[k - 1])));
}
