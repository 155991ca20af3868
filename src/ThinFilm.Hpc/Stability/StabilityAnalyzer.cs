using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Stability;

/// <summary>Gives an equilibrium its verdict, in three degrees of cost: the inertia, the eigenvalues, and the proof.</summary>
internal sealed class StabilityAnalyzer : IDisposable
{
    public const int ModesForConeStarts = 2;

    /// <summary>
    /// The cone eigenvalue of a unique state decides nothing, and its search takes most of a step. So its mode is only
    /// followed, until the load or its gap above the least eigenvalue has changed by this much.
    /// </summary>
    private const double ChangeBetweenFullSearches = 0.05;

    /// <summary>The relative accuracy of an eigenvalue that only steers the steps.</summary>
    private const double RoughWidth = 1e-3;

    private readonly StabilitySettings settings;
    private readonly bool irreversible;
    private readonly Pencil pencil;
    private readonly BifurcationSpectrum leastMode;
    private readonly BifurcationSpectrum startingModes;
    private readonly BifurcationSpectrum roughMode;
    private readonly SpectrumBracket bracket;
    private readonly ConeSearch search;
    private readonly Prover prover;

    public StabilityAnalyzer(Workspace workspace, StabilitySettings settings, bool irreversible)
    {
        this.settings = settings;
        this.irreversible = irreversible;
        pencil = new Pencil(workspace, settings.Norm);
        leastMode = new BifurcationSpectrum(pencil, 1);
        startingModes = new BifurcationSpectrum(pencil, ModesForConeStarts);
        roughMode = new BifurcationSpectrum(pencil, 1, tolerance: 1e-2, basis: 6);
        bracket = new SpectrumBracket(pencil);
        search = new ConeSearch(pencil, leastMode);
        prover = new Prover(pencil, settings.Prove);
    }

    /// <summary>Whether the Hessian is positive definite on the critical set. It takes one factorisation.</summary>
    public bool IsUnique(double load, double[] x, Bounds bounds)
    {
        using var examined = MoveTo(load, x, bounds);
        return pencil.Factorization.TryCholesky(pencil.Shifted(0), pencil.Free);
    }

    /// <summary>The least eigenvalue of the state last found unique, to a few digits.</summary>
    public double RoughEigenvalue(SearchHint hint)
    {
        if (!bracket.IsWorthwhile)
        {
            return roughMode.Least(pencil.Free, hint.Eigenvalue)[0].Value;
        }

        (double below, double above) = bracket.Enclose(pencil.Free, hint.Eigenvalue, value =>
            RoughWidth * (Math.Abs(value) + RoughWidth)
        );
        return (Math.Max(0, below) + above) / 2;
    }

    /// <summary>The eigenvalues that decide the verdict, with nothing proved.</summary>
    public Analysis Analyze(double load, double[] x, Bounds bounds, SearchHint hint)
    {
        using var examined = MoveTo(load, x, bounds);

        // After a saddle comes most likely another, whose cone search will want more modes.
        var spectrum = irreversible && hint.Eigenvalue < 0 ? startingModes : leastMode;
        var modes = spectrum.Least(pencil.Free, hint.Eigenvalue);
        int negatives = spectrum.ProvedBelow >= 0 ? 0 : Math.Max(spectrum.CountBelow(0), modes[0].Value < 0 ? 1 : 0);
        NarrowCone(x, bounds);
        bool needsCone = negatives > 0 && (irreversible || pencil.Layout.Count(pencil.Critical) > 0);
        return BeyondKinks(load, x, new Analysis(modes, negatives, needsCone ? MinimizeOnCone(modes, hint) : null));
    }

    /// <summary>Completes the analysis of a state that is to be saved.</summary>
    public Analysis Prove(double load, double[] x, Bounds bounds, Analysis analysis, SearchHint hint)
    {
        using var examined = MoveTo(load, x, bounds);
        NarrowCone(x, bounds);
        if (irreversible && analysis.Cone is null)
        {
            analysis = WithCone(load, analysis, hint);
        }

        if (analysis is { RestsOnKinks: true, Verdict: Verdict.Stable })
        {
            return analysis with { Limit = ProofLimit.Kinks };
        }

        return prover.Prove(load, x, irreversible ? Bounds.Above(pencil.Workspace.Energy, x) : bounds, analysis);
    }

    public void Dispose()
    {
        leastMode.Dispose();
        startingModes.Dispose();
        roughMode.Dispose();
    }

    /// <summary>Until the result is disposed, every Hessian is the softest that the state's kinks allow.</summary>
    private IDisposable? MoveTo(double load, double[] x, Bounds bounds)
    {
        pencil.Workspace.Heartbeat();
        var examined = pencil.Workspace.Energy.Kinks?.Examine(load, x);
        pencil.MoveTo(load, x, bounds, irreversible);
        return examined;
    }

    /// <summary>The softest Hessian can prove a state stable, but only the true second variation can show it unstable.</summary>
    private Analysis BeyondKinks(double load, double[] x, Analysis softest)
    {
        if (softest.Verdict != Verdict.Unstable || pencil.Workspace.Energy.Kinks is not { } kinks)
        {
            return softest;
        }

        var least = new OneSidedSearch(pencil, kinks).Minimize(load, x, softest.Deciding, guess =>
            MinimizeOnCone(leastMode.Least(pencil.Free, guess), default)
        );
        return softest with { Cone = least, RestsOnKinks = true };
    }

    private Analysis WithCone(double load, Analysis unique, SearchHint hint)
    {
        double least = unique.Bifurcation.Value;
        if (
            settings.ConeMethod == ConeMethod.Auto
            && hint is { ConeMode: { } previous, LastFullSearch: { } last }
            && Math.Abs(load - last.Load) < 0.999 * ChangeBetweenFullSearches
            && search.Follow(unique.Bifurcation, previous) is { } followed
            && followed.Value - least
                <= ((1 + ChangeBetweenFullSearches) * last.Gap) + (ConeSearch.NegligibleGap * least)
        )
        {
            return unique with { Cone = followed };
        }

        var cone = MinimizeOnCone(unique.Modes, hint);
        return unique with { Cone = cone, FullSearch = new FullSearch(load, cone.Value - least) };
    }

    /// <summary>Narrows the cone's constraint to what cannot fall: a field that cannot heal, or one on its lower bound.</summary>
    private void NarrowCone(double[] x, Bounds bounds)
    {
        bool[] cannotHeal = pencil.Workspace.Traits.CannotHeal;
        for (int i = 0; i < x.Length; i++)
        {
            pencil.Critical[i] &= (irreversible && cannotHeal[i]) || x[i] <= bounds.Lower[i];
        }
    }

    private Eigenpair MinimizeOnCone(Eigenpair[] modes, SearchHint hint)
    {
        if (settings.ConeMethod == ConeMethod.Projection)
        {
            return new ConeProjection(pencil).Minimize(modes[0]);
        }

        if (search.Clipped(modes[0]) is { } clipped)
        {
            return clipped;
        }

        modes = modes.Length < ModesForConeStarts ? startingModes.Least(pencil.Free, modes[0].Value) : modes;
        return search.Minimize(modes, irreversible ? hint.ConeMode : null);
    }
}
