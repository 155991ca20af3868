using ThinFilm.Hpc.Equilibrium;
using static ThinFilm.Hpc.Evolution.PathSettings;

namespace ThinFilm.Hpc.Evolution;

/// <summary>
/// Walks to a load in sub-steps of its own. A step in which anything happens is halved until it cannot be, so the event is
/// located; a jump is then made at that load, and the walk goes on from where it lands.
/// </summary>
internal sealed class EventStepper(Stages stages, PathSettings path)
{
    /// <summary>This far before the onset of damage, no force on it is yet taken for zero.</summary>
    private const double ShortOfOnset = 5e-6;

    /// <summary>Until a gentle instability is deep enough for a kick to lower the energy, steps grow by this factor.</summary>
    private const double GrowthWhileMarginal = 4;

    private readonly Workspace workspace = stages.Workspace;

    /// <summary>A scout only looks for thresholds: it kicks nothing, and uses Newton whatever the case asks for.</summary>
    public bool IsScout { get; init; }

    /// <summary>Ends at the load, or at the event that the settings stop at.</summary>
    public void Walk(Trail trail, double to)
    {
        while (trail.Here.Load != to && !trail.Thresholds.HavePassed(path.StopAt))
        {
            if (!TryElasticStretch(trail, to))
            {
                TakeSubstep(trail, to);
            }
        }
    }

    /// <summary>Brings the state before any load into equilibrium, and examines it.</summary>
    public void Settle(Trail trail) => Fall(trail, trail.Here.Load, SmallestUnlocatedJump);

    /// <summary>While no damage moves, goes in one step to the load or to the onset of damage.</summary>
    private bool TryElasticStretch(Trail trail, double to)
    {
        var here = trail.Here;
        if (here.Footing.OnSaddle || !stages.Onset.IsElastic(here))
        {
            return false;
        }

        var end = Elastically(trail, to);
        if (stages.Onset.IsElastic(end))
        {
            trail.Follow(end);
            return true;
        }

        double onset = stages.Onset.Locate(here, to);
        double gap = ShortOfOnset * Scale(onset);
        if (Math.Abs(onset - here.Load) < Accuracy * Scale(onset))
        {
            return false;
        }

        if (Math.Abs(onset - here.Load) > 2 * gap)
        {
            trail.Follow(Elastically(trail, onset - (Math.Sign(to - here.Load) * gap)));
        }

        trail.Thresholds = trail.Thresholds with { DamageOnset = trail.Thresholds.DamageOnset ?? onset };
        trail.Pace = Math.Max(StepAfterEvent, path.Resolution);

        // An onset that misses a saved load by rounding alone is at that load.
        var reached = Elastically(trail, Math.Abs(to - onset) < Accuracy * Scale(onset) ? to : onset);
        Arrive(trail, stages.Trial.Examine(stages.Follower.Refine(reached), needsMargin: true, trail.Hint));
        return true;
    }

    /// <summary>Tries ever shorter steps until one is taken, or the branch is found to end.</summary>
    private void TakeSubstep(Trail trail, double to)
    {
        var here = trail.Here;
        for (bool refused = false; ; refused = true)
        {
            double load = Pace.Aim(here.Load, to, trail.Pace, path.Resolution);
            double pace = Math.Min(trail.Pace, Math.Abs(load - here.Load) / Scale(here.Load));
            bool CanShorten(TrialOutcome reason) => pace > 1.01 * ShortestFor(reason, trail.Thresholds);
            bool eventsShareStep = !CanShorten(TrialOutcome.TooFar) && ShortestFor(TrialOutcome.TooFar, trail.Thresholds) > Accuracy;
            if (eventsShareStep && !here.Footing.OnSaddle)
            {
                Fall(trail, load, SmallestUnlocatedJump);
                return;
            }

            bool needsMargin = trail.Pace >= Math.Max(path.Resolution, FinestPrecaution);
            var (outcome, reached) = stages.Trial.Attempt(trail, load, pace, CanShorten, needsMargin);
            if (outcome == TrialOutcome.Followed)
            {
                double change = workspace.DamageDistance(here.State, reached.State);
                trail.Pace = Pace.After(here, reached, change, trail.Pace, mayGrow: !refused, path.Resolution);
                Arrive(trail, ByChosenSolver(trail, reached, pace));
                return;
            }

            if (!CanShorten(outcome))
            {
                Fall(trail, load, eventsShareStep ? SmallestUnlocatedJump : SmallestJump);
                return;
            }

            trail.Pace = Math.Max(pace / 2, ShortestFor(outcome, trail.Thresholds));
        }
    }

    private double ShortestFor(TrialOutcome reason, Thresholds passed) => reason switch
    {
        TrialOutcome.MetSaddle => passed.Bifurcation is null ? path.FirstEventAccuracy : path.Resolution,
        TrialOutcome.TooFar or TrialOutcome.TurnedUnstable => passed.Instability is null ? path.FirstEventAccuracy : path.Resolution,
        TrialOutcome.NewtonRefused => FinestPrecaution,
        _ => Math.Max(path.Resolution, FinestPrecaution),
    };

    /// <summary>Takes a step that cannot be shortened by descent, and calls it a jump if it is one.</summary>
    /// <param name="smallestJump">The change of damage that a branch could make in this step.</param>
    private void Fall(Trail trail, double load, double smallestJump)
    {
        var here = trail.Here;
        var brink = stages.Follower.Elastically(here, load);
        var landed = stages.Jumper.Fall(brink, byPatches: !here.Footing.OnSaddle);
        trail.Iterations += brink.Solve.Iterations + landed.Solve.Iterations;
        if (!landed.Solve.Converged)
        {
            throw stages.NoEquilibrium(landed);
        }

        double change = workspace.DamageDistance(here.State, landed.State);
        double released = brink.Solve.Energy - landed.Solve.Energy;
        bool located = smallestJump == SmallestJump;
        bool jumped = change > smallestJump || (located && released > Trial.LedgerTolerance(0, landed.Solve.Energy));
        landed = stages.Trial.Examine(landed, needsMargin: located, trail.Hint);
        if (!jumped)
        {
            trail.Pace = Pace.After(here, landed, change, trail.Pace, mayGrow: true, path.Resolution);
            Arrive(trail, landed);
        }
        else if (Passes(trail, load, losesUniqueness: true, losesStability: true))
        {
            trail.Snap(landed, brink.Solve.Energy, load);
            stages.KickWhileUnstable(trail, load);
            trail.Pace = Math.Max(StepAfterEvent, path.Resolution);
        }
    }

    /// <summary>Moves on to a state on the same branch, and kicks it if it is unstable.</summary>
    private void Arrive(Trail trail, Waypoint reached)
    {
        var before = trail.Here;
        bool unstable = reached.Footing.IsUnstable || stages.Jumper.MustLeave(reached.Footing);
        if (!Passes(trail, reached.Load, reached.Footing.OnSaddle, reached.Footing.IsUnstable))
        {
            return;
        }

        trail.Follow(reached);
        if (IsScout)
        {
            trail.Pace = reached.Footing.OnSaddle == before.Footing.OnSaddle ? trail.Pace : Math.Max(trail.Pace, StepAfterEvent);
            return;
        }

        stages.KickWhileUnstable(trail, reached.Load);
        if (stages.Jumper.MustLeave(trail.Here.Footing))
        {
            trail.Pace = Math.Clamp(GrowthWhileMarginal * Math.Abs(reached.Load - before.Load) / Scale(before.Load), Accuracy, LongestStep);
        }
        else if (reached.Footing.OnSaddle != before.Footing.OnSaddle || (unstable && !before.Footing.IsUnstable) || trail.Here != reached)
        {
            trail.Pace = Math.Max(trail.Pace, Math.Max(StepAfterEvent, path.Resolution));
        }
    }

    /// <summary>Notes the thresholds that a load passes. False if the walk is to stop short of it.</summary>
    private bool Passes(Trail trail, double load, bool losesUniqueness, bool losesStability)
    {
        var passed = trail.Thresholds;
        trail.Thresholds = passed with
        {
            Bifurcation = passed.Bifurcation ?? (losesUniqueness ? load : null),
            Instability = passed.Instability ?? (losesStability ? load : null),
        };
        return !trail.Thresholds.HavePassed(path.StopAt);
    }

    private Waypoint Elastically(Trail trail, double load)
    {
        var elastic = stages.Follower.Elastically(trail.Here, load);
        trail.Iterations += elastic.Solve.Iterations;
        return elastic.Solve.Converged ? elastic : throw stages.NoEquilibrium(elastic);
    }

    /// <summary>
    /// The paper's hybrid method. The solver that the case asks for takes the step again where it is safe to: the state
    /// is unique, with a margin, and the step is not so short as to drown in its tolerance.
    /// </summary>
    private Waypoint ByChosenSolver(Trail trail, Waypoint exact, double pace)
    {
        bool isFirm = !exact.Footing.OnSaddle && !trail.Here.Footing.OnSaddle && !(exact.Footing.Margin < stages.Settings.Watch);
        if (stages.Solvers.Minimizer is null || IsScout || !isFirm || pace < StepAfterEvent)
        {
            return exact;
        }

        var chosen = stages.Follower.ByMinimizer(trail.Here, exact.Load);
        trail.Iterations += chosen.Solve.Iterations;
        bool agrees = chosen.Solve.Converged && workspace.DamageDistance(chosen.State, exact.State) < SmallestJump;
        return agrees ? chosen with { Footing = exact.Footing } : exact;
    }
}
