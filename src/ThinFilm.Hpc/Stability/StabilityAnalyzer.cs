using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Stability;

/// <summary>Gives an equilibrium its verdict, in three degrees of cost: the inertia, the eigenvalues, and the proof.</summary>
internal sealed class StabilityAnalyzer : IDisposable
{
    public const int ModesForConeStarts = 2;

    private readonly StabilitySettings settings;
    private readonly bool irreversible;
    private readonly Pencil pencil;
    private readonly BifurcationSpectrum spectrum;
    private readonly ConeSearch search;
    private readonly Prover prover;

    public StabilityAnalyzer(Workspace workspace, StabilitySettings settings, bool irreversible)
    {
        this.settings = settings;
        this.irreversible = irreversible;
        pencil = new Pencil(workspace, settings.Norm);
        spectrum = new BifurcationSpectrum(pencil, irreversible ? ModesForConeStarts : 1);
        search = new ConeSearch(pencil, spectrum);
        prover = new Prover(pencil, settings.Prove);
    }

    /// <summary>Whether the Hessian is positive definite on the critical set. It takes one factorisation.</summary>
    public bool IsUnique(double load, double[] x, Bounds bounds)
    {
        MoveTo(load, x, bounds);
        return pencil.Factorization.TryCholesky(pencil.Shifted(0), pencil.Free);
    }

    /// <summary>The eigenvalues that decide the verdict, with nothing proved.</summary>
    public Analysis Analyze(double load, double[] x, Bounds bounds, SearchHint hint)
    {
        MoveTo(load, x, bounds);
        var modes = spectrum.Least(pencil.Free, hint.Eigenvalue);
        int negatives = spectrum.ProvedBelow >= 0 ? 0 : Math.Max(spectrum.CountBelow(0), modes[0].Value < 0 ? 1 : 0);
        bool needsCone = negatives > 0 && HasOneSidedDamage(x, bounds);
        return new Analysis(modes, negatives, needsCone ? MinimizeOnCone(modes, hint) : null);
    }

    /// <summary>Completes the analysis of a state that is to be saved.</summary>
    public Analysis Prove(double load, double[] x, Bounds bounds, Analysis analysis, SearchHint hint)
    {
        MoveTo(load, x, bounds);
        if (irreversible && analysis.Cone is null)
        {
            analysis = analysis with { Cone = MinimizeOnCone(analysis.Modes, hint) };
        }

        if (analysis.Cone is not null)
        {
            HasOneSidedDamage(x, bounds);
        }

        return prover.Prove(load, x, irreversible ? Bounds.Above(pencil.Workspace.Energy, x) : bounds, analysis);
    }

    public void Dispose() => spectrum.Dispose();

    private void MoveTo(double load, double[] x, Bounds bounds)
    {
        pencil.Workspace.Heartbeat();
        pencil.MoveTo(load, x, bounds, canHeal: !irreversible);
    }

    /// <summary>Narrows the cone's constraint to the damage that cannot fall: all of it, or if it can heal, what is zero.</summary>
    private bool HasOneSidedDamage(double[] x, Bounds bounds)
    {
        if (irreversible)
        {
            return true;
        }

        for (int i = 0; i < x.Length; i++)
        {
            pencil.Critical[i] &= x[i] <= bounds.Lower[i];
        }

        return pencil.Layout.Count(pencil.Critical) > 0;
    }

    private Eigenpair MinimizeOnCone(Eigenpair[] modes, SearchHint hint) => settings.ConeMethod == ConeMethod.Projection
        ? new ConeProjection(pencil).Minimize(modes[0])
        : search.Minimize(modes, irreversible ? hint.ConeMode : null);
}
