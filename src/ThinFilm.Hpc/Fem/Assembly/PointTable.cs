namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>One component's value or slope: what the assembler interpolates at a point, and tests forces against.</summary>
/// <param name="Component">Among the slots of a node.</param>
/// <param name="Derivative">0 for the value, and 1 + the axis for a slope.</param>
internal readonly record struct Primitive(int Component, int Derivative);

/// <summary>
/// Lists the primitives that the terms use, and the pairs of them that their Hessians couple, each once. However many
/// terms share one, its shape functions are applied a single time.
/// </summary>
internal sealed class PointTable(Numbering numbering)
{
    public List<Primitive> Primitives { get; } = [];

    /// <summary>The first of a pair never has the later component, so pairs fill the upper triangle of a cell's matrix.</summary>
    public List<(Primitive Row, Primitive Column)> Pairs { get; } = [];

    public Primitive PrimitiveOf(Summand summand) =>
        new(numbering.FirstComponent(summand.Field) + summand.Component, summand.Axis + 1 ?? 0);

    public int PlaceOf(Primitive primitive) => PlaceIn(Primitives, primitive);

    public int PlaceOf(Primitive row, Primitive column) => PlaceIn(Pairs, (row, column));

    private static int PlaceIn<TItem>(List<TItem> list, TItem item)
    {
        if (!list.Contains(item))
        {
            list.Add(item);
        }

        return list.IndexOf(item);
    }
}
