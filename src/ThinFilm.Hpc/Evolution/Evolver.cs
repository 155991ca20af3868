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
    private const double ThresholdAccuracy = 1e-8;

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
        kicker = new Kicker(workspace, solvers);
        analyzer = stability.Spectra ? new StabilityAnalyzer(workspace, stability, settings.Irreversible, settings.Tolerance) : null;
    }

    private delegate double Eigenvalue(double load, double[] x, Bounds bounds, SearchHint hint);

    /// <summary>The unloaded, sound body.</summary>
    public Checkpoint Start() => new(-1, 0, workspace.Layout.NewVector(), default, false, null, null);

    /// <summary>The result depends on the two arguments alone, so that a resumed run repeats an uninterrupted one.</summary>
    public LoadStep Advance(Checkpoint previous, double load)
    {
        double[] x = [.. previous.State];
        var (solve, snapped) = stepper.Advance(x, previous.Load, load, previous.OnSaddle);
        var next = previous with { Step = previous.Step + 1, Load = load, State = x };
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

        double? Threshold(Eigenvalue eigenvalue, bool passed) => passed || snapped ? Locate(eigenvalue, previous, load) ?? (passed ? load : null) : null;
        next = next with
        {
            Hint = analysis.Hint,
            OnSaddle = analysis.NegativeModes > 0,
            FirstBifurcation = previous.FirstBifurcation ?? Threshold(analyzer.BifurcationEigenvalue, reached.Verdict != Verdict.Unique),
            FirstInstability = previous.FirstInstability ?? Threshold(analyzer.AdmissibleEigenvalue, reached.Verdict == Verdict.Unstable),
        };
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
        bool eitherSign = !settings.Irreversible || criterion == Criterion.Incremental;
        if (eitherSign && analysis.NegativeModes > 0 && kicker.Apply(load, x, stepper.Bounds, analysis.Bifurcation, eitherSign) is { } kick)
        {
            return kick;
        }

        if (analysis is not { Verdict: Verdict.Unstable, Cone: { } cone })
        {
            return null;
        }

        if (!eitherSign)
        {
            stepper.Bounds.SetFloor(x);
        }

        return kicker.Apply(load, x, stepper.Bounds, cone, eitherSign: false);
    }

    /// <summary>The load at which an eigenvalue vanishes on the branch through the previous step, or at which that branch ends; null if neither happens.</summary>
    private double? Locate(Eigenvalue eigenvalue, Checkpoint previous, double load)
    {
        double AtFraction(double fraction)
        {
            double[] x = [.. previous.State];
            double trial = previous.Load + (fraction * (load - previous.Load));
            return stepper.FollowBranch(x, previous.Load, trial).Converged ? eigenvalue(trial, x, stepper.Bounds, previous.Hint) : -1;
        }

        double accuracy = ThresholdAccuracy / Math.Max(Math.Abs(load - previous.Load), 1e-3);
        double? root = AtFraction(0) <= 0 ? 0 : Brent.TryFindRoot(AtFraction, 0, 1, accuracy, 100, out double found) ? found : null;
        return previous.Load + (root * (load - previous.Load));
    }
}
