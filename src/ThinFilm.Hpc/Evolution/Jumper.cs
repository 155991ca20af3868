using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Evolution;

/// <summary>Makes jumps at a fixed load: the fall from the end of a branch, and the kick off an unstable state.</summary>
internal sealed class Jumper(Workspace workspace, Solvers solvers, EvolutionSettings settings, Criterion criterion)
{
    private const int SlicePoints = 41;

    private readonly TwinRemoval twins = new(workspace, solvers, settings.ExactTolerance);

    /// <summary>What a user can try where descent has stalled.</summary>
    public static string Remedy(double residual, double tolerance) =>
        residual < 1e3 * tolerance
            ? "Rounding may leave about that much; raise evolution.tolerance above it"
            : "If broken pieces have come loose, set a residual_stiffness such as 1e-6; else raise evolution.max_iterations";

    /// <summary>Descends from a state that is no equilibrium to the next minimum. The result may not have converged.</summary>
    /// <param name="byPatches">Whether a long body may first form its cracks one at a time.</param>
    public Waypoint Fall(Waypoint start, bool byPatches)
    {
        double[] x = [.. start.State];
        var result =
            byPatches && solvers.Patches.Applies
                ? FallByPatches(start.Load, x, start.Bounds)
                : solvers.Descent.Solve(start.Load, x, start.Bounds);
        return twins.After(start.State, new Waypoint(start.Load, x, start.Bounds, result));
    }

    /// <summary>Whether the criterion asks for a kick off this state.</summary>
    public bool MustLeave(Footing footing) =>
        settings.Kick
        && (footing.IsUnstable || (footing.OnSaddle && settings.Irreversible && criterion == Criterion.Incremental));

    /// <summary>
    /// Minimises the energy along the mode of an unstable state, then descends to equilibrium. Null if the mode lowers the
    /// energy by no more than rounding, as it may just past a gentle bifurcation.
    /// </summary>
    public (Waypoint Outcome, Kick Kick)? Kick(Waypoint unstable)
    {
        var analysis = unstable.Analysis!;

        // Against the damage of the step before, a mode of either sign is admissible.
        bool eitherSign = settings.Irreversible ? criterion == Criterion.Incremental : analysis.Cone is null;
        if (eitherSign && KickAlong(analysis.Bifurcation, eitherSign, unstable, unstable.Bounds) is { } twoSided)
        {
            return twoSided;
        }

        if (analysis is not { Verdict: Verdict.Unstable, Cone: { } cone })
        {
            return null;
        }

        bool keepsItsDamage = settings.Irreversible && !eitherSign;
        return KickAlong(
            cone,
            eitherSign: false,
            unstable,
            keepsItsDamage ? Bounds.Above(workspace.Energy, unstable.State) : unstable.Bounds
        );
    }

    private SolveResult FallByPatches(double load, double[] x, Bounds bounds)
    {
        int spent = solvers.Patches.Relax(load, x, bounds);
        double[] relaxed = [.. x];
        var finished = solvers.Descent.Finish(relaxed, PathSettings.LargestDamageChange, load, x, bounds).After(spent);
        if (finished.Converged)
        {
            return finished;
        }

        // The patches have left part of a jump.
        relaxed.CopyTo(x, 0);
        return solvers.Descent.Solve(load, x, bounds).After(finished.Iterations);
    }

    private (Waypoint Outcome, Kick Kick)? KickAlong(Eigenpair mode, bool eitherSign, Waypoint unstable, Bounds bounds)
    {
        double load = unstable.Load;
        var line = new ModeLine(workspace, load, unstable.State, mode.Vector, bounds);
        if (line.Dip(eitherSign) is not double amplitude)
        {
            return null;
        }

        double[] x = line.StateAt(amplitude);
        int spent = solvers.Minimizer?.Solve(load, x, bounds).Iterations ?? 0;
        var result = solvers.Descent.Escape(load, x, bounds).After(spent);
        if (!result.Converged)
        {
            throw new SolverException(
                $"the descent after a kick stopped at residual {result.Residual:0.0e+0} after {result.Iterations} iterations. "
                    + Remedy(result.Residual, settings.ExactTolerance)
            );
        }

        var outcome = twins.After(unstable.State, new Waypoint(load, x, bounds, result));
        var slice = Slice(line, amplitude, eitherSign);
        return (
            outcome,
            new Kick(load, unstable.State, mode, slice, amplitude, line.EnergyAtOrigin, outcome.State, outcome.Solve)
        );
    }

    private static (double Amplitude, double Energy)[] Slice(ModeLine line, double taken, bool eitherSign)
    {
        double to = Math.Min(2 * Math.Abs(taken), line.LargestAmplitude);
        double from = eitherSign ? -to : 0;
        var amplitudes = Enumerable.Range(0, SlicePoints).Select(k => from + ((to - from) * k / (SlicePoints - 1)));
        return [.. amplitudes.Select(amplitude => (amplitude, line.EnergyAt(amplitude)))];
    }
}
