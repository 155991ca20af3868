namespace ThinFilm.Hpc.Continuation;

/// <param name="Low">The least load of the map.</param>
/// <param name="High">The greatest.</param>
internal sealed record MapSettings(double Low, double High)
{
    /// <summary>0 follows the branch through the unloaded state, 1 adds the primary branches, 2 the secondary ones.</summary>
    public int Depth { get; init; } = 2;

    /// <summary>The largest arclength step, in the L2 norm of the fields with the load as one more coordinate.</summary>
    public double MaxStep { get; init; } = 0.05;

    /// <summary>Every branch gets a state at each multiple of this load.</summary>
    public double SampleStep { get; init; } = 0.1;
}
