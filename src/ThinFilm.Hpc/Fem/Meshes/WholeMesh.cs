namespace ThinFilm.Hpc.Fem.Meshes;

internal enum EdgeCondition
{
    Clamped,
    Free,

    /// <summary>Held along the normal only; on a plane.</summary>
    Sliding,
}

/// <summary>A stretch of the body's edge; on a line, a single node.</summary>
internal readonly record struct EdgeSegment(int From, int To, EdgeCondition Condition);

/// <summary>A whole mesh in its own numbering, which is the one that results use on any number of ranks.</summary>
/// <param name="Points">The coordinates of each node in turn.</param>
/// <param name="Cells">The nodes of each cell in turn.</param>
internal sealed record WholeMesh(int Dimension, int NodesPerCell, double[] Points, int[] Cells, EdgeSegment[] Edges)
{
    public int NodeCount => Points.Length / Dimension;

    public int CellCount => Cells.Length / NodesPerCell;

    /// <summary>Equal elements on (0, 1), with nodes numbered from left to right.</summary>
    public static WholeMesh Line(int elements, int order, EdgeCondition edges)
    {
        int last = elements * order;
        return new WholeMesh(
            1,
            order + 1,
            [.. Enumerable.Range(0, last + 1).Select(node => (double)node / last)],
            [.. Enumerable.Range(0, elements).SelectMany(cell => Enumerable.Range(cell * order, order + 1))],
            [new(0, 0, edges), new(last, last, edges)]
        );
    }

    public ReadOnlySpan<int> Cell(int cell) => Cells.AsSpan(cell * NodesPerCell, NodesPerCell);

    public ReadOnlySpan<double> Point(int node) => Points.AsSpan(node * Dimension, Dimension);

    /// <summary>A cell's length, or its area, which is negative if its nodes run clockwise.</summary>
    public double SignedMeasure(int cell)
    {
        var first = Point(Cell(cell)[0]);
        var second = Point(Cell(cell)[1]);
        var last = Point(Cell(cell)[^1]);
        return Dimension == 1
            ? last[0] - first[0]
            : 0.5 * (((second[0] - first[0]) * (last[1] - first[1])) - ((last[0] - first[0]) * (second[1] - first[1])));
    }

    public double Measure(int cell) => Math.Abs(SignedMeasure(cell));

    public double[] Centre(int cell)
    {
        double[] centre = new double[Dimension];
        foreach (int node in Cell(cell))
        {
            Algebra.Vectors.AddScaled(centre, 1.0 / NodesPerCell, Point(node), centre);
        }

        return centre;
    }
}
