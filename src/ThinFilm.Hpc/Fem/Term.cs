using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Assembly;

namespace ThinFilm.Hpc.Fem;

/// <summary>A multiple of a field's component, or of its slope.</summary>
/// <param name="Axis">Of the slope; null for the value itself.</param>
internal readonly record struct Summand(Field Field, int Component, int? Axis, double Factor = 1);

/// <summary>One of a term's own few variables at a point, such as a strain: a sum of one or more values and slopes, and a part that is given.</summary>
internal sealed record Variable(Summand[] Summands, double PerLoad = 0, double Constant = 0)
{
    public static Variable Value(Field field, int component = 0) => new([new Summand(field, component, null)]);

    public static Variable Slope(Field field, int axis, int component = 0) =>
        new([new Summand(field, component, axis)]);

    public static Variable operator +(Variable a, Variable b) =>
        new([.. a.Summands, .. b.Summands], a.PerLoad + b.PerLoad, a.Constant + b.Constant);

    public static Variable operator -(Variable a, Variable b) =>
        a
        + new Variable(
            [.. b.Summands.Select(summand => summand with { Factor = -summand.Factor })],
            -b.PerLoad,
            -b.Constant
        );
}

/// <summary>An energy per unit volume, as a function of a few variables. It is written for several cells at once, one to a lane.</summary>
internal interface IDensity
{
    Variable[] Variables { get; }

    /// <summary>Returns the density, and writes its derivative by each variable.</summary>
    T Value<T>(ReadOnlySpan<T> variables, Span<T> gradient)
        where T : unmanaged, ILanes<T>;

    /// <summary>Writes the upper triangle of its second derivatives, as rows of a square matrix.</summary>
    void Hessian<T>(ReadOnlySpan<T> variables, Span<T> hessian)
        where T : unmanaged, ILanes<T>;
}

/// <summary>The integral of a density over the body, with a factor in each cell.</summary>
internal abstract class Term
{
    /// <summary>By cell of the whole mesh.</summary>
    public required Func<int, double> Factor { get; init; }

    public abstract IDensity Density { get; }

    /// <param name="factor">Null for 1 everywhere.</param>
    public static Term Of<TDensity>(TDensity density, Func<int, double>? factor = null)
        where TDensity : struct, IDensity => new Typed<TDensity>(density) { Factor = factor ?? (_ => 1) };

    /// <summary>The code that integrates it, compiled for this very density so that nothing in its loops is virtual.</summary>
    public abstract TermKernel<T> Compile<TElement, T>(PointTable<T> table, T[] factors)
        where TElement : struct, IElement
        where T : unmanaged, ILanes<T>;

    private sealed class Typed<TDensity>(TDensity density) : Term
        where TDensity : struct, IDensity
    {
        public override IDensity Density => density;

        public override TermKernel<T> Compile<TElement, T>(PointTable<T> table, T[] factors) =>
            new TermKernel<TDensity, TElement, T>(density, table, factors);
    }
}

/// <summary>The integrals of a term over the body.</summary>
/// <param name="Gradient">Of its derivative by each variable; by a strain, that is the stress.</param>
internal sealed record TermIntegral(double Value, double[] Gradient);
