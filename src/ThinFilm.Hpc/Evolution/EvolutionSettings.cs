namespace ThinFilm.Hpc.Evolution;

internal enum SolverKind
{
    Newton,
    Staggered,
}

/// <summary>Where the solve of a load step starts.</summary>
internal enum StartingGuess
{
    /// <summary>The previous state plus the uniform stretch of the load increment.</summary>
    Affine,

    /// <summary>The previous state, with only the edges moved.</summary>
    Previous,

    /// <summary>The previous state plus the branch's tangent.</summary>
    Tangent,
}

internal sealed record EvolutionSettings
{
    public const double NewtonTolerance = 1e-9;

    public bool Irreversible { get; init; } = true;

    public SolverKind Solver { get; init; }

    public double Tolerance { get; init; } = NewtonTolerance;

    public int MaxIterations { get; init; } = 5000;

    /// <summary>How often a step is halved, where Newton meets a saddle, before its result is trusted or descent takes over.</summary>
    public int Cutbacks { get; init; } = 4;

    public StartingGuess Guess { get; init; }

    public bool Kick { get; init; } = true;
}
