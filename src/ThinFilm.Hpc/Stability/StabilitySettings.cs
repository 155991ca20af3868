using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Stability;

/// <summary>When an irreversible state is kicked.</summary>
internal enum Criterion
{
    /// <summary>When the cone eigenvalue turns negative.</summary>
    Cone,

    /// <summary>At the first bifurcation, where the state stops minimising the incremental problem.</summary>
    Incremental,
}

internal enum ConeMethod
{
    Auto,
    Projection,
}

internal sealed record StabilitySettings
{
    public Criterion Criterion { get; init; }

    public ModeNorm Norm { get; init; }

    public ConeMethod ConeMethod { get; init; }

    /// <summary>False leaves out every eigenvalue and verdict.</summary>
    public bool Spectra { get; init; } = true;

    public bool Prove { get; init; } = true;
}
