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
    private readonly Stutter stutter = new(stages.Workspace);
    private readonly ElasticStretch stretch = new(stages, path);

    /// <summary>A scout only looks for thresholds: it kicks nothing, and uses Newton whatever the case asks for.</summary>
    public bool IsScout { get; init; }

    /// <summary>Ends at the load, or at the event that the settings stop at.</summary>
    public void Walk(Trail trail, double to)
    {
        var headway = new Headway(trail);
        while (trail.Here.Load != to && !trail.Thresholds.HavePassed(path.StopAt))
        {
            headway.Check();
            if (!TryElasticStretch(trail, to))
            {
                TakeSubstep(trail, to);
            }
        }
    }

    /// <summary>Brings the state before any load into equilibrium, and examines it.</summary>
    public void Settle(Trail trail) => Fall(trail, trail.Here.Load, isLocated: false);

    /// <summary>While no damage moves, goes as far as one step can towards the load, or to the onset of damage.</summary>
    private bool TryElasticStretch(Trail trail, double to)
    {
        var here = trail.Here;
        if (here.Footing.OnSaddle || !stages.Onset.IsElastic(here) || stretch.Towards(trail, to) is not { } end)
        {
            return false;
        }

        if (stages.Onset.IsElastic(end))
        {
            trail.Follow(end);
            return true;
        }

        double onset = stages.Onset.Locate(here, end.Load);
        double gap = ShortOfOnset * Scale(onset);
        if (Math.Abs(onset - here.Load) < Accuracy * Scale(onset))
        {
            return false;
        }

        if (Math.Abs(onset - here.Load) > 2 * gap)
        {
            trail.Follow(stretch.To(trail, onset - (Math.Sign(to - here.Load) * gap)));
        }

        trail.Thresholds = trail.Thresholds with { DamageOnset = trail.Thresholds.DamageOnset ?? onset };
        trail.Pace = Math.Max(StepAfterEvent, path.Resolution);

        // An onset that misses a saved load by rounding alone is at that load.
        var reached = stretch.To(trail, Math.Abs(to - onset) < Accuracy * Scale(onset) ? to : onset);
        Arrive(trail, stages.Trial.Examine(reached, Scrutiny.Rough, trail.Hint));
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
            bool isLocated = ShortestFor(TrialOutcome.TooFar, trail.Thresholds) <= Accuracy;
            if (!isLocated && !CanShorten(TrialOutcome.TooFar) && !here.Footing.OnSaddle)
            {
                Fall(trail, load, isLocated);
                return;
            }

            if (pace <= trail.Slack)
            {
                if (TryRoughStep(trail, load))
                {
                    return;
                }

                trail.Slack = Stutter.SlackAfterEvent(pace);
                trail.Pace = Math.Max(pace / 2, Accuracy);
                continue;
            }

            bool steers = trail.Pace >= Math.Max(path.Resolution, FinestPrecaution);
            var scrutiny =
                load == to && !IsScout ? Scrutiny.Exact
                : steers ? Scrutiny.Rough
                : Scrutiny.Sign;
            var (outcome, reached) = stages.Trial.Attempt(trail, load, pace, CanShorten, scrutiny);
            if (outcome is TrialOutcome.Followed or TrialOutcome.FalseAlarm)
            {
                trail.Slack =
                    outcome == TrialOutcome.Followed
                        ? Stutter.SlackAfterCalm(trail.Slack)
                        : Stutter.SlackAfterAlarm(pace);
                NoteWeakening(trail, load, metSaddle: outcome == TrialOutcome.FalseAlarm);
                SetPace(trail, reached, mayGrow: !refused);
                Arrive(trail, ByChosenSolver(trail, reached, pace));
                return;
            }

            if (!CanShorten(outcome))
            {
                Fall(trail, load, isLocated);
                return;
            }

            trail.Pace = Math.Max(pace / 2, Math.Max(ShortestFor(outcome, trail.Thresholds), trail.Slack));
        }
    }

    private double ShortestFor(TrialOutcome reason, Thresholds passed) =>
        reason switch
        {
            TrialOutcome.MetSaddle => passed.Bifurcation is null ? path.FirstEventAccuracy : path.Resolution,
            TrialOutcome.TooFar or TrialOutcome.TurnedUnstable => passed.Instability is null
                ? path.FirstEventAccuracy
                : path.Resolution,
            TrialOutcome.NewtonRefused => FinestPrecaution,
            _ => Math.Max(path.Resolution, FinestPrecaution),
        };

    /// <summary>Takes a step by descent, over any stutter within it. False if more than that happens.</summary>
    private bool TryRoughStep(Trail trail, double load)
    {
        var here = trail.Here;
        var ahead = trail.BeforeStutter is { } behind
            ? here with
            {
                State = stutter.Extrapolate(behind, here, load),
            }
            : here;
        var start = stages.Follower.Elastically(ahead, load) with { Bounds = stages.Follower.BoundsAfter(here.State) };
        var reached = stages.Follower.ByDescent(start, Stutter.LargestChange);
        bool stuttered = stages.Solvers.Descent.MetSaddle;
        trail.Iterations += reached.Solve.Iterations;
        if (!reached.Solve.Converged || !stutter.Explains(here.State, reached.State) || trail.WouldCrack(reached))
        {
            return false;
        }

        double work = trail.WorkTo(reached);
        double released = work - (reached.Solve.Energy - here.Solve.Energy);
        if (
            Math.Abs(released)
            > stages.Trial.LedgerTolerance(work, reached) + (Stutter.LargestShareOfWork * Math.Abs(work))
        )
        {
            return false;
        }

        reached = stages.Trial.Examine(reached, Scrutiny.Sign, trail.Hint);
        bool passesThreshold =
            (reached.Footing.OnSaddle && trail.Thresholds.Bifurcation is null)
            || (reached.Footing.IsUnstable && trail.Thresholds.Instability is null);
        if (passesThreshold)
        {
            return false;
        }

        NoteWeakening(trail, load, stuttered);
        trail.Slack = stuttered ? Stutter.SlackAfterAlarm(trail.Slack) : Stutter.SlackAfterCalm(trail.Slack);
        SetPace(trail, reached, mayGrow: !stuttered);
        trail.Pace = Math.Min(trail.Pace, stutter.LongestPace(here, reached));
        Arrive(trail, reached, stuttered ? Math.Max(released, 0) : 0);
        trail.BeforeStutter = stuttered && ReferenceEquals(trail.Here, reached) ? here : null;
        return true;
    }

    /// <summary>Takes a step that cannot be shortened by descent, and calls it a jump if it is one.</summary>
    /// <param name="isLocated">Whether the step is so short that any change in it is sudden.</param>
    private void Fall(Trail trail, double load, bool isLocated)
    {
        var here = trail.Here;
        var brink = stages.Follower.Elastically(here, load);
        bool metSaddle = stages.Solvers.Descent.MetSaddle;
        if (IsScout && FallsFar(brink))
        {
            // Where it lands is of no use to a scout, which ends at the first jump.
            Passes(trail, load, losesUniqueness: true, losesStability: true);
            return;
        }

        var landed = stages.Jumper.Fall(brink, byPatches: !here.Footing.OnSaddle);
        NoteWeakening(trail, load, metSaddle || stages.Solvers.Descent.MetSaddle);
        trail.Iterations += brink.Solve.Iterations + landed.Solve.Iterations;
        if (!landed.Solve.Converged)
        {
            throw stages.NoEquilibrium(landed);
        }

        landed = stages.Trial.Examine(landed, isLocated ? Scrutiny.Rough : Scrutiny.Sign, trail.Hint);
        double change = workspace.Distance(here.State, landed.State);
        (double energyBefore, bool gaveWay) = stages.EnergyOnBrink(trail, brink);
        if (!gaveWay && isLocated && stutter.IsOne(here.State, landed.State))
        {
            trail.Slack = Math.Max(trail.Slack, Stutter.FirstSlack);
            trail.Pace = trail.Slack;
            Arrive(trail, landed, brink.Solve.Energy - landed.Solve.Energy);
        }
        else if (!gaveWay && change <= (isLocated ? SmallestJump : SmallestUnlocatedJump))
        {
            SetPace(trail, landed, mayGrow: true);
            Arrive(trail, landed);
        }
        else if (Passes(trail, load, losesUniqueness: true, losesStability: true))
        {
            trail.Snap(landed, energyBefore, load);
            stages.KickWhileUnstable(trail, load);
            trail.Pace = Math.Max(StepAfterEvent, path.Resolution);
        }
    }

    private bool FallsFar(Waypoint brink) =>
        !stages.Solvers.Patches.Applies
        && workspace.Distance(brink.State, stages.Follower.ByDescent(brink, SmallestUnlocatedJump).State)
            > SmallestUnlocatedJump;

    /// <summary>
    /// A front of weakening can pass a saddle between two unique states, and leave its mirror image behind. No damage need
    /// move, so nothing else would show that paths have parted.
    /// </summary>
    private void NoteWeakening(Trail trail, double load, bool metSaddle)
    {
        if (metSaddle && workspace.Energy.Kinks?.Softening is not null)
        {
            trail.Thresholds = trail.Thresholds with { Bifurcation = trail.Thresholds.Bifurcation ?? load };
        }
    }

    private void SetPace(Trail trail, Waypoint reached, bool mayGrow)
    {
        double change = workspace.Distance(trail.Here.State, reached.State);
        trail.Pace = Math.Max(
            trail.Slack,
            Pace.After(trail.Here, reached, change, trail.Pace, mayGrow, path.Resolution)
        );
    }

    /// <summary>Moves on to a state on the same branch, and kicks it if it is unstable.</summary>
    /// <param name="released">By stutters on the way.</param>
    private void Arrive(Trail trail, Waypoint reached, double released = 0)
    {
        var before = trail.Here;
        if (
            trail.Thresholds.Bifurcation is null
            && reached is { Footing: { OnSaddle: true, IsUnstable: false }, Analysis: { } beyond }
        )
        {
            double above = Math.Max(0, stages.Analyzed(before, trail.Hint).Analysis!.Bifurcation.Value);
            double share = above / (above + Math.Abs(beyond.Bifurcation.Value));
            trail.Thresholds = trail.Thresholds with
            {
                Bifurcation = double.Lerp(before.Load, reached.Load, share > 0 ? share : 0),
            };
        }

        if (!Passes(trail, reached.Load, reached.Footing.OnSaddle, reached.Footing.IsUnstable))
        {
            return;
        }

        trail.Follow(reached, released);
        if (!IsScout)
        {
            stages.KickWhileUnstable(trail, reached.Load);
        }

        bool wasKicked = !ReferenceEquals(trail.Here, reached);
        bool crossed =
            reached.Footing.OnSaddle != before.Footing.OnSaddle
            || reached.Footing.IsUnstable != before.Footing.IsUnstable;
        if (!IsScout && stages.Jumper.MustLeave(trail.Here.Footing))
        {
            double taken = Math.Abs(reached.Load - before.Load) / Scale(before.Load);
            trail.Pace = Math.Clamp(GrowthWhileMarginal * (crossed ? Accuracy : taken), Accuracy, LongestStep);
        }
        else if (wasKicked || crossed)
        {
            trail.Pace = Math.Max(trail.Pace, Math.Max(StepAfterEvent, path.Resolution));
        }

        if (wasKicked && stutter.IsOne(reached.State, trail.Here.State))
        {
            trail.Slack = Math.Max(trail.Slack, Stutter.FirstSlack);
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

    /// <summary>
    /// The paper's hybrid method. The solver that the case asks for takes the step again where it is safe to: the state
    /// is unique, with a margin, and the step is not so short as to drown in its tolerance.
    /// </summary>
    private Waypoint ByChosenSolver(Trail trail, Waypoint exact, double pace)
    {
        bool isFirm =
            !exact.Footing.OnSaddle && !trail.Here.Footing.OnSaddle && !(exact.Footing.Margin < stages.Settings.Watch);
        if (stages.Solvers.Minimizer is null || IsScout || !isFirm || pace < StepAfterEvent)
        {
            return exact;
        }

        var chosen = stages.Follower.ByMinimizer(trail.Here, exact.Load);
        trail.Iterations += chosen.Solve.Iterations;
        bool agrees = chosen.Solve.Converged && workspace.Distance(chosen.State, exact.State) < SmallestJump;
        return agrees ? chosen with { Footing = exact.Footing } : exact;
    }
}
