namespace ThinFilm.Hpc.Stability;

/// <summary>A Rayleigh quotient and the vector, of unit norm, that attains it.</summary>
internal sealed record Eigenpair(double Value, double[] Vector);

internal enum Verdict
{
    Unique,

    /// <summary>Stable, though other paths branch off.</summary>
    Stable,
    Unstable,
}

/// <summary>The second-order conditions at one state.</summary>
/// <param name="Cone">Null where damage may vary either way.</param>
/// <param name="ConeLowerBound">A number that the cone eigenvalue is proved to exceed, if one was found.</param>
internal sealed record Analysis(Eigenpair Bifurcation, int NegativeModes, Eigenpair? Cone, double? ConeLowerBound)
{
    public Verdict Verdict => NegativeModes == 0 ? Verdict.Unique : Cone?.Value > 0 ? Verdict.Stable : Verdict.Unstable;

    /// <summary>Unique rests on a factorisation and unstable on a descent direction; only stable can rest on a search.</summary>
    public bool Proved => Verdict != Verdict.Stable || ConeLowerBound is not null;

    public SearchHint Hint => new(Bifurcation.Value, Cone?.Vector);
}

/// <summary>All that one analysis passes to the next. It speeds the searches, and is stored so that a resumed run repeats them.</summary>
internal readonly record struct SearchHint(double Eigenvalue, double[]? ConeMode);
