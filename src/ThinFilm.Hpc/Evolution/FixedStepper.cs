using ThinFilm.Hpc.Equilibrium;
using static ThinFilm.Hpc.Evolution.PathSettings;

namespace ThinFilm.Hpc.Evolution;

/// <summary>
/// Goes to a load in one step, as the paper does, and jumps there if it must. Where the step shows that a first threshold
/// was passed, an event stepper goes over it again, apart from the evolution, to say at which load.
/// </summary>
internal sealed class FixedStepper(Stages stages)
{
    /// <summary>Without eigenvalues no threshold is reported, and the scout only tells a jump from fast growth.</summary>
    private const double AccuracyWithoutSpectra = 1e-3;

    private readonly Workspace workspace = stages.Workspace;
    private readonly EvolutionSettings settings = stages.Settings;

    public void Walk(Trail trail, double to) => Step(trail, to, depth: 0);

    private void Step(Trail trail, double to, int depth)
    {
        var here = trail.Here;
        var (reached, followed) = Solve(trail, to);

        // A quasi-Newton stall is part of what that solver does, so the step is kept, and marked.
        bool keptStall = settings is { IsQuasiNewton: true, Kick: false } && double.IsFinite(reached.Solve.Residual);
        if (!reached.Solve.Converged && !keptStall)
        {
            if (depth >= settings.Cutbacks)
            {
                throw stages.NoEquilibrium(reached);
            }

            Step(trail, (here.Load + to) / 2, depth + 1);
            Step(trail, to, depth + 1);
            return;
        }

        bool mayHaveJumped =
            !followed
            && (
                workspace.UnevenChange(here.State, reached.State) > SmallestUnlocatedJump
                || stages.HasGivenWay(trail, reached)
            );
        bool stableSoFar = trail.Thresholds.Instability is null;
        LocateThresholds(trail, reached, mayHaveJumped);
        double? locatedLoad = stableSoFar && stages.Examines ? trail.Thresholds.Instability : null;

        // A quasi-Newton solver also jumps where no branch ends; that is its artefact.
        if (mayHaveJumped && (settings.IsQuasiNewton || trail.Thresholds.Instability is not null))
        {
            trail.Snap(reached, stages.EnergyOnBrink(trail, stages.Follower.Elastically(here, to)).Energy, locatedLoad);
        }
        else
        {
            trail.Follow(reached);
        }

        stages.KickWhileUnstable(trail, locatedLoad);
    }

    /// <summary>The state at the load, with its eigenvalues, and whether Newton alone led there.</summary>
    private (Waypoint Reached, bool Followed) Solve(Trail trail, double load)
    {
        bool isHybrid = settings is { IsQuasiNewton: true, Kick: true };
        if (stages.Solvers.Minimizer is null || (isHybrid && MeetsSaddle(trail.Here, load)))
        {
            var (exact, followed) = SolveExactly(trail, load);
            return (exact.Solve.Converged ? stages.Analyzed(exact, trail.Hint) : exact, followed);
        }

        var reached = stages.Follower.ByMinimizer(trail.Here, load);
        trail.Iterations += reached.Solve.Iterations;
        if (!double.IsFinite(reached.Solve.Residual))
        {
            return (reached, false);
        }

        // The paper's hybrid method. A quasi-Newton state is too rough for the sign of a small eigenvalue.
        reached = stages.Analyzed(reached, trail.Hint);
        if (isHybrid && (reached.Analysis!.Bifurcation.Value < settings.Watch || !reached.Solve.Converged))
        {
            reached = stages.Analyzed(stages.Follower.Refine(reached), trail.Hint);
            trail.Iterations += reached.Solve.Iterations;
        }

        return (reached, false);
    }

    private (Waypoint Reached, bool Followed) SolveExactly(Trail trail, double load)
    {
        var here = trail.Here;
        var reached = stages.Follower.ByNewton(here, load);
        trail.Iterations += reached.Solve.Iterations;
        if (IsOnBranch(here, reached))
        {
            return (reached, true);
        }

        var start = reached.Solve.Converged ? reached with { State = here.State } : reached;
        var landed = stages.Jumper.Fall(start, byPatches: !here.Footing.OnSaddle);
        trail.Iterations += landed.Solve.Iterations;
        return (landed, false);
    }

    // An equilibrium above the start is on another branch, as is one that took a long way to reach.
    private bool IsOnBranch(Waypoint from, Waypoint reached)
    {
        double ceiling = workspace.Energy.Evaluate(reached.Load, from.State, []);
        return reached.Solve.Converged
            && reached.Solve.Energy <= ceiling + DescentSolver.Rounding(ceiling)
            && (
                reached.Solve.Iterations <= 2
                || workspace.Distance(from.State, reached.State) <= NewtonSolver.LargestContinuousChange
            );
    }

    /// <summary>The hybrid method hands a stable saddle over to Newton, since any minimiser would leave it.</summary>
    private bool MeetsSaddle(Waypoint from, double load) =>
        from.Footing.OnSaddle
        || (
            settings.Irreversible && IsOnBranch(from, stages.Follower.ByNewton(from, load)) && stages.Follower.MetSaddle
        );

    private void LocateThresholds(Trail trail, Waypoint reached, bool mayHaveJumped)
    {
        var here = trail.Here;
        var known = trail.Thresholds;
        if (known.DamageOnset is null && workspace.Distance(here.State, reached.State) > 0)
        {
            known = known with { DamageOnset = stages.Onset.Locate(here, reached.Load) };
        }

        bool seeksInstability = known.Instability is null && (reached.Footing.IsUnstable || mayHaveJumped);
        if (seeksInstability || (known.Bifurcation is null && reached.Footing.OnSaddle))
        {
            var found = Scout(trail, reached.Load, seeksInstability ? StopAt.Instability : StopAt.Bifurcation);
            known = known with
            {
                Bifurcation = found.Bifurcation ?? (reached.Footing.OnSaddle ? reached.Load : null),
                Instability = found.Instability ?? (reached.Footing.IsUnstable ? reached.Load : null),
            };
        }

        trail.Thresholds = known;
    }

    private Thresholds Scout(Trail trail, double to, StopAt stop)
    {
        var here = trail.Here;
        var path = settings.Path with
        {
            StopAt = stop,
            FirstEventAccuracy = stages.Examines ? settings.Path.FirstEventAccuracy : AccuracyWithoutSpectra,
        };
        var start = new Checkpoint(-1, here.Load, here.State, trail.Hint, here.Footing)
        {
            Thresholds = trail.Thresholds,
            Memory = stages.Memory,
            Pace = LongestStep,
        };
        var scouted = stages.StartTrail(start, IPathWatcher.Nobody);
        if (!scouted.Here.Solve.Converged || settings.IsQuasiNewton)
        {
            scouted.Here = stages.Follower.Refine(scouted.Here) with { Footing = here.Footing };
        }

        new EventStepper(stages, path) { IsScout = true }.Walk(scouted, to);
        workspace.Energy.Kinks?.Memory = start.Memory;
        return scouted.Thresholds;
    }
}
