namespace ThinFilm.Hpc.Equilibrium;

/// <summary>What a descent may move, and where it ends short of an equilibrium or goes on past one.</summary>
internal sealed record DescentAim
{
    /// <summary>Null for all unknowns.</summary>
    public bool[]? Block { get; init; }

    public bool GoesPastSaddles { get; init; }

    public bool IsFinishing { get; init; }

    /// <summary>If set, damage may move from this state only by the reach.</summary>
    public double[]? Origin { get; init; }

    public double Reach { get; init; }
}
