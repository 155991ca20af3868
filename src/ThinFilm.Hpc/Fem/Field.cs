namespace ThinFilm.Hpc.Fem;

/// <summary>The part of a displacement that the load prescribes, per unit of load, at a point and along an axis.</summary>
internal delegate double GivenMotion(ReadOnlySpan<double> point, int axis);

/// <summary>A quantity that varies over the body, with a value at each node. Zero everywhere is its unloaded state.</summary>
/// <param name="Name">Under which it is stored and exported.</param>
/// <param name="Components">1 for a scalar; one for each axis for a vector.</param>
internal sealed record Field(string Name, int Components = 1)
{
    public double Lower { get; init; } = double.NegativeInfinity;

    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>If not, it never falls in an irreversible run. Such a field must have a lower bound.</summary>
    public bool CanHeal { get; init; } = true;

    /// <summary>
    /// Set for a displacement, whose unknowns are departures from this motion. The load is then a plain parameter, and
    /// every constraint is homogeneous. Any other field is a pure number of order 1.
    /// </summary>
    public GivenMotion? Motion { get; init; }

    /// <summary>By node of the whole mesh. A node that is not listed is free.</summary>
    public IReadOnlyDictionary<int, Constraint> Constraints { get; init; } = new Dictionary<int, Constraint>();

    public bool IsDisplacement => Motion is not null;

    /// <summary>Bounded fields are the body's internal state. The others follow from it by equilibrium.</summary>
    public bool IsBounded => double.IsFinite(Lower) || double.IsFinite(Upper);
}
