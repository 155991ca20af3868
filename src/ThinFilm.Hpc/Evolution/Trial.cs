using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Stability;
using static ThinFilm.Hpc.Evolution.PathSettings;

namespace ThinFilm.Hpc.Evolution;

/// <summary>How an attempt at a sub-step ended.</summary>
internal enum TrialOutcome
{
    Followed,

    /// <summary>Followed, though Newton met a saddle on the way even in the shortest step.</summary>
    FalseAlarm,

    /// <summary>There is no equilibrium near the last, or the ledger shows that something happened on the way.</summary>
    TooFar,

    /// <summary>Newton failed on a saddle, where descent would leave the branch.</summary>
    NewtonRefused,

    /// <summary>The energy is not convex over the step: uniqueness is lost, the branch folds, or it could be mistaken for another.</summary>
    MetSaddle,
    TurnedUnstable,

    /// <summary>The deciding eigenvalue fell so far that it may have been negative on the way.</summary>
    EigenvalueFell,

    /// <summary>Damage stopped growing somewhere, and the step is too long to say when.</summary>
    MissedGrowth,
    CrackAppeared,
}

/// <summary>What is wanted of the least eigenvalue of a unique state.</summary>
internal enum Scrutiny
{
    /// <summary>Its sign; the step is too short for its size to steer.</summary>
    Sign,
    Rough,

    /// <summary>The state is to be saved.</summary>
    Exact,
}

/// <summary>One attempt at a sub-step. It tells the first reason why the step should be shorter, among those that it still can be for.</summary>
/// <param name="examines">False leaves out every eigenvalue.</param>
internal sealed class Trial(
    Workspace workspace,
    Solvers solvers,
    BranchFollower follower,
    StabilityAnalyzer analyzer,
    bool examines
)
{
    private const double SoftStiffness = 0.1;

    /// <summary>What the work of a step may differ by from its change of energy.</summary>
    public double LedgerTolerance(double work, Waypoint reached) =>
        (LedgerShareOfWork * Math.Abs(work))
        + (LedgerShareOfEnergy * Math.Abs(reached.Solve.Energy))
        + (NegligibleEnergyDensity * workspace.Gauge.BodyVolume * Math.Pow(Scale(reached.Load), 2));

    /// <param name="pace">The length of the step, as a share of the load's scale.</param>
    /// <param name="canShorten">Whether a step that ends so can still be shortened. If not, only TooFar is reported.</param>
    public (TrialOutcome Outcome, Waypoint Reached) Attempt(
        Trail trail,
        double load,
        double pace,
        Func<TrialOutcome, bool> canShorten,
        Scrutiny scrutiny
    )
    {
        var here = trail.Here;
        bool avoidsSaddles = !here.Footing.OnSaddle && canShorten(TrialOutcome.MetSaddle);
        bool mayCross = pace <= StepAcrossBifurcation;
        var next = follower.ByNewton(
            here,
            load,
            avoidsSaddles && !mayCross,
            hasJumped: trail.Thresholds.Instability is not null
        );
        bool metSaddle = follower.MetSaddle;
        trail.Iterations += next.Solve.Iterations;

        // With no change of its active set, Newton cannot have changed branch; it only set out from beyond a bifurcation.
        metSaddle &= !(mayCross && next.Solve is { Converged: true, Iterations: <= 2 });
        if (metSaddle && avoidsSaddles && !(mayCross && next.Solve.Converged))
        {
            return (TrialOutcome.MetSaddle, next);
        }

        if (!next.Solve.Converged && here.Footing.OnSaddle && canShorten(TrialOutcome.NewtonRefused))
        {
            return (TrialOutcome.NewtonRefused, next);
        }

        double reach = Pace.Reach(pace);
        if (!next.Solve.Converged)
        {
            // A refusal by Newton is not the end of a branch: its active set may only be slow to settle.
            next = follower.ByDescent(
                next with
                {
                    State = IsWithin(reach, here, next) ? next.State : here.State,
                },
                reach
            );
            metSaddle |= solvers.Descent.MetSaddle;
            trail.Iterations += next.Solve.Iterations;
        }

        if (!next.Solve.Converged || !IsWithin(reach, here, next) || !LedgerCloses(trail, next))
        {
            return (TrialOutcome.TooFar, next);
        }

        if (canShorten(TrialOutcome.MissedGrowth) && MissedGrowth(here, next) > LargestMissedGrowth)
        {
            return (TrialOutcome.MissedGrowth, next);
        }

        bool onSaddle = !analyzer.IsUnique(load, next.State, next.Bounds);
        if ((onSaddle || metSaddle) && avoidsSaddles && !(onSaddle && mayCross))
        {
            return (TrialOutcome.MetSaddle, next);
        }

        next = Examine(next, onSaddle, scrutiny, trail.Hint);

        // An eigenvalue far below zero has not crossed it: the critical set has changed, or this is another branch.
        if (onSaddle && avoidsSaddles && next.Analysis?.Bifurcation.Value < -NegligibleEigenvalue)
        {
            return (TrialOutcome.MetSaddle, next);
        }

        bool falseAlarm = metSaddle && !onSaddle && !here.Footing.OnSaddle;
        return (
            Warnings(trail, next)
                .FirstOrDefault(canShorten, falseAlarm ? TrialOutcome.FalseAlarm : TrialOutcome.Followed),
            next
        );
    }

    /// <summary>Gives a state its footing, with no more work than that takes.</summary>
    public Waypoint Examine(Waypoint point, Scrutiny scrutiny, SearchHint hint) =>
        Examine(point, !analyzer.IsUnique(point.Load, point.State, point.Bounds), scrutiny, hint);

    private static IEnumerable<TrialOutcome> Warnings(Trail trail, Waypoint next)
    {
        if (next.Footing.IsUnstable && !trail.Here.Footing.IsUnstable)
        {
            yield return TrialOutcome.TurnedUnstable;
        }

        if (Pace.EigenvalueShare(trail.Here.Footing, next.Footing) < LeastEigenvalueShare)
        {
            yield return TrialOutcome.EigenvalueFell;
        }

        if (trail.WouldCrack(next))
        {
            yield return TrialOutcome.CrackAppeared;
        }
    }

    public bool LedgerCloses(Trail trail, Waypoint next)
    {
        double work = trail.WorkTo(next);
        double gained = next.Solve.Energy - trail.Here.Solve.Energy;
        return Math.Abs(work - gained) <= LedgerTolerance(work, next);
    }

    private Waypoint Examine(Waypoint point, bool onSaddle, Scrutiny scrutiny, SearchHint hint)
    {
        if (examines && (onSaddle || scrutiny == Scrutiny.Exact))
        {
            return point.With(analyzer.Analyze(point.Load, point.State, point.Bounds, hint));
        }

        bool measures = examines && scrutiny == Scrutiny.Rough;
        return point with { Footing = new Footing(onSaddle, measures ? analyzer.RoughEigenvalue(hint) : null) };
    }

    /// <summary>
    /// An estimate: the force that now holds damage which was growing at the start, over the stiffness of a soft mode; but no
    /// more than damage has grown anywhere, as on unloading it stops at the very start.
    /// </summary>
    private double MissedGrowth(Waypoint from, Waypoint to)
    {
        double change = workspace.Distance(from.State, to.State);
        if (change <= LargestMissedGrowth)
        {
            return change;
        }

        double[] before = workspace.Layout.NewVector();
        double[] after = workspace.Layout.NewVector();
        workspace.Energy.Evaluate(from.Load, from.State, before);
        workspace.Energy.Evaluate(to.Load, to.State, after);
        double held = 0;
        for (int i = 0; i < before.Length; i++)
        {
            bool hasStopped = to.Bounds.Lower[i] > workspace.Traits.Lower[i] && to.State[i] <= to.Bounds.Lower[i];
            if (
                hasStopped
                && workspace.Gauge.Density(i, from.Load, from.State[i], before[i]) <= ForceGauge.VanishingForce
            )
            {
                held = Math.Max(held, workspace.Gauge.Density(i, to.Load, to.State[i], after[i]));
            }
        }

        return Math.Min(change, workspace.Layout.Ranks.Max(held) / SoftStiffness);
    }

    private bool IsWithin(double reach, Waypoint from, Waypoint to) =>
        workspace.Distance(from.State, to.State) <= reach;
}
