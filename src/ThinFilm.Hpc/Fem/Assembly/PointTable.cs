using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>One component's value or slope: what the assembler interpolates at a point, and tests forces against.</summary>
/// <param name="Component">Among the slots of a node.</param>
/// <param name="Derivative">0 for the value, and 1 + the axis for a slope.</param>
internal readonly record struct Primitive(int Component, int Derivative);

/// <summary>
/// The quadrature points of a batch of cells: a row for each primitive that the terms use, and for each pair that their
/// Hessians couple. However many terms share one, its shape functions are applied a single time. Rows never move, so
/// kernels keep their addresses.
/// </summary>
internal sealed unsafe class PointTable<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Numbering numbering;
    private readonly int points;
    private readonly AlignedLanes<T> weights;
    private readonly AlignedLanes<T> values;
    private readonly AlignedLanes<T> forces;
    private readonly AlignedLanes<T> stiffness;

    public PointTable(Numbering numbering, int dimension, int points)
    {
        this.numbering = numbering;
        this.points = points;
        int mostPrimitives = numbering.Components * (1 + dimension);
        weights = new(points);
        values = new(mostPrimitives * points);
        forces = new(mostPrimitives * points);
        stiffness = new(mostPrimitives * mostPrimitives * points);
    }

    public List<Primitive> Primitives { get; } = [];

    /// <summary>The first of a pair never has the later component, so pairs fill the upper triangle of a cell's matrix.</summary>
    public List<(Primitive Row, Primitive Column)> Pairs { get; } = [];

    /// <summary>How much of the body each point stands for.</summary>
    public T* Weights => weights.Start;

    public Primitive PrimitiveOf(Summand summand) =>
        new(numbering.FirstComponent(summand.Field) + summand.Component, summand.Axis + 1 ?? 0);

    public T* Values(Primitive primitive) => values.Start + (PlaceIn(Primitives, primitive) * points);

    /// <summary>The weighted derivative of the energy by a primitive.</summary>
    public T* Forces(Primitive primitive) => forces.Start + (PlaceIn(Primitives, primitive) * points);

    /// <summary>Its weighted second derivative by a pair.</summary>
    public T* Stiffness(Primitive row, Primitive column) => stiffness.Start + (PlaceIn(Pairs, (row, column)) * points);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ClearForces() => forces.Clear(Primitives.Count * points);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ClearStiffness() => stiffness.Clear(Pairs.Count * points);

    private static int PlaceIn<TItem>(List<TItem> list, TItem item)
    {
        if (!list.Contains(item))
        {
            list.Add(item);
        }

        return list.IndexOf(item);
    }
}
