using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics.Survey;

/// <summary>An edge that belongs to one cell only, directed so that the film is on its left.</summary>
internal readonly record struct RimEdge(int From, int To, int Cell)
{
    /// <summary>As groups list it.</summary>
    public (int, int) Key => Triangulation.Edge(From, To);
}

/// <summary>How triangles join: their boundary, and the pieces that shared edges make of them.</summary>
internal sealed class Topology
{
    private readonly double[] points;

    /// <summary>The nodes of each cell, anticlockwise.</summary>
    private readonly int[] corners;

    /// <summary>For each cell, the one that stands for its piece.</summary>
    private readonly int[] joined;

    public Topology(Triangulation mesh)
    {
        points = mesh.Points;
        corners = [.. mesh.Triangles];
        for (int cell = 0; cell < CellCount; cell++)
        {
            if (TwiceArea(cell) < 0)
            {
                Array.Reverse(corners, 3 * cell, 3);
            }
        }

        var pieces = new DisjointSets(CellCount);
        Rim = JoinCells(pieces);
        joined = pieces.Roots();
        Pieces = joined.Where((root, cell) => root == cell).Count();
    }

    public int CellCount => corners.Length / 3;

    public RimEdge[] Rim { get; }

    public int Pieces { get; }

    /// <summary>An edge with two cells on one side of it, which so overlap; null if there is none.</summary>
    public Spot? Fold { get; private set; }

    public Spot At(int node) => new(points[2 * node], points[(2 * node) + 1]);

    public Spot Corner(int cell, int k) => At(corners[(3 * cell) + (k % 3)]);

    public double TwiceArea(int cell) => (Corner(cell, 1) - Corner(cell, 0)).Cross(Corner(cell, 2) - Corner(cell, 0));

    public Spot Along(RimEdge edge) => At(edge.To) - At(edge.From);

    public Spot Middle(RimEdge edge) => 0.5 * (At(edge.From) + At(edge.To));

    /// <summary>A number that only the edges of one piece share.</summary>
    public int Piece(RimEdge edge) => joined[edge.Cell];

    /// <summary>The closed paths that the boundary makes: each piece's outline, and its holes.</summary>
    public IEnumerable<RimEdge[]> Loops()
    {
        var leaving = Rim.ToLookup(edge => (edge.From, Piece(edge)));
        var unused = Rim.ToHashSet();
        foreach (var first in Rim.Where(unused.Contains))
        {
            List<RimEdge> loop = [];
            for (var edge = first; unused.Remove(edge); edge = Next(edge))
            {
                loop.Add(edge);
            }

            yield return [.. loop];
        }

        // Where a hole touches another loop at a node, the sharpest turn to the right stays with the same gap.
        RimEdge Next(RimEdge edge) =>
            leaving[(edge.To, Piece(edge))].DefaultIfEmpty(edge).MinBy(next => Along(edge).TurnTo(Along(next)));
    }

    private RimEdge Side(int k) => new(corners[k], corners[k % 3 == 2 ? k - 2 : k + 1], k / 3);

    /// <summary>Sorting brings the sides that make one edge together. Returns those left alone.</summary>
    private RimEdge[] JoinCells(DisjointSets pieces)
    {
        int[] sides = [.. Enumerable.Range(0, corners.Length)];
        long[] keys = Array.ConvertAll(sides, k => ((long)Side(k).Key.Item1 << 32) + Side(k).Key.Item2);
        Array.Sort(keys, sides);
        List<RimEdge> rim = [];
        for (int first = 0, end; first < sides.Length; first = end)
        {
            var side = Side(sides[first]);
            for (end = first + 1; end < sides.Length && keys[end] == keys[first]; end++)
            {
                var other = Side(sides[end]);
                pieces.Join(other.Cell, into: side.Cell);
                if (other.From == side.From || end > first + 1)
                {
                    Fold ??= Middle(side);
                }
            }

            if (end == first + 1)
            {
                rim.Add(side);
            }
        }

        return [.. rim];
    }
}
