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
    CrackAppeared,
}

/// <summary>One attempt at a sub-step. It tells the first reason why the step should be shorter, among those that it still can be for.</summary>
/// <param name="examines">False leaves out every eigenvalue.</param>
internal sealed class Trial(Workspace workspace, Solvers solvers, BranchFollower follower, StabilityAnalyzer analyzer, bool examines)
{
    /// <summary>What the work of a step may differ by from its change of energy.</summary>
    public static double LedgerTolerance(double work, double energy) =>
        (LedgerShareOfWork * Math.Abs(work)) + (LedgerShareOfEnergy * Math.Abs(energy));

    /// <param name="pace">The length of the step, as a share of the load's scale.</param>
    /// <param name="canShorten">Whether a step that ends so can still be shortened. If not, only TooFar is reported.</param>
    /// <param name="needsMargin">Whether the eigenvalue of a unique state can still steer the steps.</param>
    public (TrialOutcome Outcome, Waypoint Reached) Attempt(
        Trail trail, double load, double pace, Func<TrialOutcome, bool> canShorten, bool needsMargin)
    {
        var here = trail.Here;
        bool avoidsSaddles = !here.Footing.OnSaddle && canShorten(TrialOutcome.MetSaddle);
        var next = follower.ByNewton(here, load, avoidsSaddles);
        bool metSaddle = solvers.Newton.MetSaddle;
        trail.Iterations += next.Solve.Iterations;
        if (metSaddle && avoidsSaddles)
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
            next = follower.ByDescent(next with { State = IsWithin(reach, here, next) ? next.State : here.State }, reach);
            metSaddle |= solvers.Descent.MetSaddle;
            trail.Iterations += next.Solve.Iterations;
        }

        if (!next.Solve.Converged || !IsWithin(reach, here, next) || !LedgerCloses(trail, next))
        {
            return (TrialOutcome.TooFar, next);
        }

        bool onSaddle = !analyzer.IsUnique(load, next.State, next.Bounds);
        if ((onSaddle || metSaddle) && avoidsSaddles)
        {
            return (TrialOutcome.MetSaddle, next);
        }

        next = Examine(next, onSaddle, needsMargin, trail.Hint);
        bool falseAlarm = metSaddle && !onSaddle && !here.Footing.OnSaddle;
        return (Warnings(trail, next).FirstOrDefault(canShorten, falseAlarm ? TrialOutcome.FalseAlarm : TrialOutcome.Followed), next);
    }

    /// <summary>Gives a state its footing, with no more work than that takes.</summary>
    public Waypoint Examine(Waypoint point, bool needsMargin, SearchHint hint) =>
        Examine(point, !analyzer.IsUnique(point.Load, point.State, point.Bounds), needsMargin, hint);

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

    private static bool LedgerCloses(Trail trail, Waypoint next)
    {
        double work = trail.WorkTo(next);
        double gained = next.Solve.Energy - trail.Here.Solve.Energy;
        return Math.Abs(work - gained) <= LedgerTolerance(work, next.Solve.Energy);
    }

    private Waypoint Examine(Waypoint point, bool onSaddle, bool needsMargin, SearchHint hint) => examines && (onSaddle || needsMargin)
        ? point.With(analyzer.Analyze(point.Load, point.State, point.Bounds, hint))
        : point with { Footing = new Footing(onSaddle, null) };

    private bool IsWithin(double reach, Waypoint from, Waypoint to) => workspace.DamageDistance(from.State, to.State) <= reach;
}
