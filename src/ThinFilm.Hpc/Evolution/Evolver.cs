using MathNet.Numerics.RootFinding;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Evolution;

/// <summary>A quasi-static evolution, one load at a time: equilibrium, verdict, and kicks until the state is stable.</summary>
internal sealed class Evolver : IDisposable
{
    private const int MostKicksPerStep = 1000;
    private const double ThresholdAccuracy = 1e-7;

    private readonly EvolutionSettings settings;
    private readonly Criterion criterion;
    private readonly Workspace workspace;
    private readonly Solvers solvers;
    private readonly LoadStepper stepper;
    private readonly Kicker kicker;
    private readonly StabilityAnalyzer? analyzer;

    public Evolver(IDiscreteEnergy energy, EvolutionSettings settings, StabilitySettings stability, Action? heartbeat = null)
    {
        this.settings = settings;
        criterion = stability.Criterion;
        workspace = new Workspace(energy, heartbeat);
        solvers = new Solvers(workspace, settings);
        stepper = new LoadStepper(workspace, solvers, settings);
        kicker = new Kicker(workspace, solvers, settings.ExactTolerance);

        // On a fine mesh, a loose tolerance exceeds the whole force that holds a node's damage on its bound.
        double vanishingForce = Math.Min(settings.Tolerance, EvolutionSettings.NewtonTolerance);
        analyzer = stability.Spectra ? new StabilityAnalyzer(workspace, stability, settings.Irreversible, vanishingForce) : null;
    }

    private delegate double Eigenvalue(double load, double[] x, Bounds bounds, SearchHint hint);

    /// <summary>The unloaded body, sound unless a state is given. Initial damage spreads until it is in equilibrium.</summary>
    public Checkpoint Start(double[]? state = null)
    {
        double[] x = state ?? workspace.Layout.NewVector();
        if (workspace.Layout.Norm(x) > 0)
        {
            stepper.Bounds.SetFloor(x);
            solvers.Descent.Solve(0, x, stepper.Bounds);
        }

        return new Checkpoint(-1, 0, x, default, false);
    }

    /// <summary>The result depends on the two arguments alone, so that a resumed run repeats an uninterrupted one.</summary>
    public LoadStep Advance(Checkpoint previous, double load)
    {
        double[] x = [.. previous.State];
        var (solve, snapped) = stepper.Advance(x, previous.Load, load, previous.OnSaddle);
        var next = previous with { Step = previous.Step + 1, Load = load, State = x };
        next = previous.DamageOnset is null && workspace.DamageDistance(x, previous.State) > 0 ? next with { DamageOnset = LocateOnset(previous, load) } : next;

        if (analyzer is null)
        {
            return new LoadStep(next, solve, null, [], snapped);
        }

        var reached = analyzer.Analyze(load, x, stepper.Bounds, previous.Hint);

        // The paper's hybrid method. A quasi-Newton state is too rough for the sign of a small eigenvalue.
        if (settings is { IsQuasiNewton: true, Kick: true } && (reached.Bifurcation.Value < settings.Watch || !solve.Converged))
        {
            solve = stepper.Refine(x, load).After(solve.Iterations);
            reached = analyzer.Analyze(load, x, stepper.Bounds, reached.Hint);
        }

        var analysis = reached;
        var kicks = new List<Kick>();
        while (settings.Kick && TryKick(load, x, analysis) is { } kick)
        {
            kicks.Add(kicks.Count < MostKicksPerStep ? kick : throw new SolverException($"the state is still unstable after {MostKicksPerStep} kicks"));
            solve = kick.Solve.After(solve.Iterations);
            analysis = analyzer.Analyze(load, x, stepper.Bounds, analysis.Hint);
        }

        double? Threshold(Eigenvalue eigenvalue, double from, bool passed) => passed || snapped ? Locate(eigenvalue, previous, from, load) ?? (passed ? load : null) : null;
        double? bifurcation = previous.FirstBifurcation ?? Threshold(analyzer.BifurcationEigenvalue, previous.Load, reached.Verdict != Verdict.Unique);

        // Stability is never lost before uniqueness.
        double earliest = previous.FirstBifurcation is null ? bifurcation ?? previous.Load : previous.Load;
        double? instability = previous.FirstInstability
            ?? (settings.Irreversible ? Threshold(analyzer.ConeEigenvalue, earliest, reached.Verdict == Verdict.Unstable) : bifurcation);
        next = next with { Hint = analysis.Hint, OnSaddle = analysis.NegativeModes > 0, FirstBifurcation = bifurcation, FirstInstability = instability };
        return new LoadStep(next, solve, analysis, kicks, snapped);
    }

    public void Dispose()
    {
        analyzer?.Dispose();
        solvers.Dispose();
        workspace.Dispose();
    }

    private Kick? TryKick(double load, double[] x, Analysis analysis)
    {
        // Against the previous step's damage, a mode of either sign is admissible.
        bool eitherSign = settings.Irreversible ? criterion == Criterion.Incremental : analysis.Cone is null;
        if (eitherSign && analysis.NegativeModes > 0 && kicker.Apply(load, x, stepper.Bounds, analysis.Bifurcation, eitherSign) is { } kick)
        {
            return kick;
        }

        if (analysis is not { Verdict: Verdict.Unstable, Cone: { } cone })
        {
            return null;
        }

        if (!eitherSign && settings.Irreversible)
        {
            stepper.Bounds.SetFloor(x);
        }

        return kicker.Apply(load, x, stepper.Bounds, cone, eitherSign: false);
    }

    /// <summary>The load at which the elastic state first gains by more damage somewhere.</summary>
    private double LocateOnset(Checkpoint previous, double load)
    {
        double[] gradient = workspace.Layout.NewVector();
        double[] x = [.. previous.State];
        var bounds = new Bounds(workspace.Energy);
        double LeastResistance(double trial)
        {
            solvers.Descent.SolveFor(workspace.IsDisplacement, trial, x, bounds);
            workspace.Energy.Evaluate(trial, x, gradient);
            return workspace.Layout.Ranks.Min(gradient.Select((force, i) => workspace.Energy.IsDamage[i] && x[i] < 1 ? force / workspace.Volume[i] : 1).DefaultIfEmpty(1).Min());
        }

        return FirstZero(LeastResistance, previous.Load, load) ?? load;
    }

    /// <summary>The load at which an eigenvalue vanishes on the branch through the previous step, or at which that branch ends; null if neither happens.</summary>
    private double? Locate(Eigenvalue eigenvalue, Checkpoint previous, double from, double load)
    {
        double AtLoad(double trial)
        {
            // From displacements that are in equilibrium, a failure of Newton means that the branch has ended.
            double[] x = [.. previous.State];
            solvers.Descent.SolveFor(workspace.IsDisplacement, trial, x, new Bounds(workspace.Energy));
            return stepper.FollowBranch(x, trial, trial).Converged ? eigenvalue(trial, x, stepper.Bounds, previous.Hint) : -1;
        }

        return FirstZero(AtLoad, from, load);
    }

    private static double? FirstZero(Func<double, double> function, double from, double to)
    {
        double atStart = function(from);
        double Remembering(double load) => load == from ? atStart : function(load);
        return atStart <= 0 ? from : Brent.TryFindRoot(Remembering, Math.Min(from, to), Math.Max(from, to), ThresholdAccuracy, 100, out double root) ? root : null;
    }
}
