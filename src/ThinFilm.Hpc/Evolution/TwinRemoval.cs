using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Evolution;

/// <summary>Replaces each pair of twin cracks that a jump has left with one crack, if that has less energy.</summary>
internal sealed class TwinRemoval(Workspace workspace, Solvers solvers, double tolerance)
{
    public Waypoint After(double[] before, Waypoint landed)
    {
        if (!landed.Solve.Converged || workspace.Energy.TwinMerger is not { } twins)
        {
            return landed;
        }

        int iterations = landed.Solve.Iterations;
        var candidates = twins.Mergers(before, landed.State);
        var better = solvers.Patches.Applies
            ? OnPatches(candidates, landed, ref iterations)
            : OnWhole(candidates, landed, ref iterations);
        var result = better ?? landed;
        result = result with { Solve = result.Solve with { Iterations = iterations } };
        return better is null ? result : After(before, result);
    }

    /// <summary>The best rival to the first pair that has a better one; null if none has.</summary>
    private Waypoint? OnWhole(IEnumerable<double[][]> candidates, Waypoint landed, ref int iterations)
    {
        foreach (double[][] mergers in candidates)
        {
            var rivals = Array.ConvertAll(mergers, merger =>
                Settle(solvers.Descent, workspace.Traits, merger, landed, null)
            );
            iterations += rivals.Sum(rival => rival.Solve.Iterations);
            if (Best(rivals, landed.Solve.Energy) is { } best)
            {
                return best;
            }
        }

        return null;
    }

    /// <summary>In a long body each pair is tried on its own patch, and the whole is brought to rest once.</summary>
    private Waypoint? OnPatches(IEnumerable<double[][]> candidates, Waypoint landed, ref int iterations)
    {
        double[]? x = null;
        foreach (double[][] mergers in candidates)
        {
            int site = Vectors.FarthestApart(mergers[0], landed.State);
            using var patch = solvers.Patches.Around(site, landed.Bounds);
            var here = new Waypoint(landed.Load, (x ?? landed.State)[patch.Range], patch.Bounds, default);
            double[] OnPatch(double[] merger) =>
                [
                    .. here.State.Select(
                        (value, i) => patch.Movable[i] && patch.Traits.IsBounded[i] ? merger[patch.First + i] : value
                    ),
                ];
            var rivals = Array.ConvertAll(mergers, merger =>
                Settle(patch.Descent, patch.Traits, OnPatch(merger), here, patch.Movable)
            );
            iterations += rivals.Sum(rival => rival.Solve.Iterations);
            if (Best(rivals, patch.Energy.Evaluate(here.Load, here.State, [])) is { } best)
            {
                best.State.CopyTo(x ??= [.. landed.State], patch.First);
            }
        }

        if (x is null)
        {
            return null;
        }

        var settled = landed with { State = x, Solve = solvers.Descent.Solve(landed.Load, x, landed.Bounds) };
        iterations += settled.Solve.Iterations;
        return Best([settled], landed.Solve.Energy);
    }

    // A rival that only finds the same twins again differs by what the tolerance leaves.
    private Waypoint? Best(Waypoint[] rivals, double energy) =>
        rivals
            .Where(rival => rival.Solve.Converged && rival.Solve.Energy < energy - (tolerance * Math.Abs(energy)))
            .MinBy(rival => rival.Solve.Energy);

    /// <param name="movable">Null for all.</param>
    private static Waypoint Settle(
        DescentSolver descent,
        UnknownTraits traits,
        double[] x,
        Waypoint beside,
        bool[]? movable
    )
    {
        beside.Bounds.Project(x);
        bool[] displacements = [.. traits.IsUnbounded.Select((isUnbounded, i) => isUnbounded && movable?[i] != false)];
        int spent = descent.SolveFor(displacements, beside.Load, x, beside.Bounds).Iterations;
        return new Waypoint(
            beside.Load,
            x,
            beside.Bounds,
            descent.SolveFor(movable, beside.Load, x, beside.Bounds).After(spent)
        );
    }
}
