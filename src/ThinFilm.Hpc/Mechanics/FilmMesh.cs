using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>
/// One rank's part of a mesh: the nodes it owns, then the ghosts, and every cell that touches an owned node.
/// </summary>
internal sealed class FilmMesh : IDisposable
{
    public required int Dimension { get; init; }

    public required int NodesPerCell { get; init; }

    public required Layout Nodes { get; init; }

    /// <summary>The coordinates of each node in turn.</summary>
    public required double[] Points { get; init; }

    /// <summary>The nodes of each cell in turn.</summary>
    public required int[] Cells { get; init; }

    /// <summary>The conditions on the nodes of the film's edges.</summary>
    public required IReadOnlyDictionary<int, EdgeCondition> EdgeNodes { get; init; }

    public int CellCount => Cells.Length / NodesPerCell;

    /// <summary>Quadratic fields are held as Bernstein coefficients, whose bounds also hold between the nodes.</summary>
    public bool IsQuadratic => Dimension == 1 && NodesPerCell == 3;

    /// <summary>Equal elements on (0, 1), on one rank, with nodes numbered from left to right.</summary>
    public static FilmMesh Line(int elements, int order, EdgeCondition edges)
    {
        int last = elements * order;
        return new FilmMesh
        {
            Dimension = 1,
            NodesPerCell = order + 1,
            Nodes = new Layout(Interop.Mpi.Ranks.Self, last + 1, []),
            Points = [.. Enumerable.Range(0, last + 1).Select(node => (double)node / last)],
            Cells = [.. Enumerable.Range(0, elements).SelectMany(cell => Enumerable.Range(cell * order, order + 1))],
            EdgeNodes = new Dictionary<int, EdgeCondition> { [0] = edges, [last] = edges },
        };
    }

    public ReadOnlySpan<int> Cell(int cell) => Cells.AsSpan(cell * NodesPerCell, NodesPerCell);

    public ReadOnlySpan<double> Point(int node) => Points.AsSpan(node * Dimension, Dimension);

    /// <summary>A cell's length.</summary>
    public double Measure(int cell) => Points[Cell(cell)[^1]] - Points[Cell(cell)[0]];

    public void Dispose() => Nodes.Dispose();
}
