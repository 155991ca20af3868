using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Continuation;

/// <summary>A state with its load, or a direction in that space.</summary>
internal sealed record Place(double[] X, double Load)
{
    public Place Plus(double factor, Place other)
    {
        double[] sum = GC.AllocateUninitializedArray<double>(X.Length);
        Vectors.AddScaled(X, factor, other.X, sum);
        return new Place(sum, Load + (factor * other.Load));
    }

    public Place Times(double factor) => Plus(factor - 1, this);
}

/// <summary>An eigenpair near zero, and how fast its eigenvalue changes along the branch.</summary>
internal sealed record NearMode(double Value, double Slope, double[] Vector);

/// <summary>An equilibrium on a branch, with the unit tangent in the direction of travel.</summary>
/// <param name="Held">The number of unknowns that a bound holds.</param>
internal sealed record BranchPoint(Place At, Place Tangent, double Residual, int Negatives, int Held, NearMode[] Modes);

/// <summary>The stretch of a branch between two points, as the cubic that matches their tangents; t runs from 0 to 1.</summary>
internal sealed record Arc(BranchPoint From, BranchPoint To, double Length)
{
    public bool Turns => From.Tangent.Load * To.Tangent.Load < 0;

    public int Crossings => Math.Abs(To.Negatives - From.Negatives);

    /// <summary>
    /// How many eigenvalues head through zero, judged from either end. The inertia alone would miss two that cross in
    /// opposite directions, or one that crosses and returns.
    /// </summary>
    public int SuspectedCrossings => Math.Max(Heading(From, Length), Heading(To, -Length));

    public Place At(double t)
    {
        (double start, double startSlope, double end, double endSlope) = Weights(t);
        return From.At.Times(start).Plus(startSlope, From.Tangent).Plus(end, To.At).Plus(endSlope, To.Tangent);
    }

    public double LoadAt(double t)
    {
        (double start, double startSlope, double end, double endSlope) = Weights(t);
        return (start * From.At.Load)
            + (startSlope * From.Tangent.Load)
            + (end * To.At.Load)
            + (endSlope * To.Tangent.Load);
    }

    /// <summary>Where the load turns back.</summary>
    public double Turn() => LineMinimum.Find(t => -Math.Sign(From.Tangent.Load) * LoadAt(t), 0, 1);

    private static int Heading(BranchPoint point, double distance) =>
        point.Modes.Count(mode => mode.Value * (mode.Value + (distance * mode.Slope)) < 0);

    private (double, double, double, double) Weights(double t) =>
        (1 - (t * t * (3 - (2 * t))), Length * t * (1 - t) * (1 - t), t * t * (3 - (2 * t)), Length * t * t * (t - 1));
}
