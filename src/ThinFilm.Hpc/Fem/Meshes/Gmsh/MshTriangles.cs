namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>
/// The cells of a file as sound, counter-clockwise triangles. Nodes and cells keep the file's order, since stored
/// results are resumed on it.
/// </summary>
internal sealed class MshTriangles
{
    private const int Unused = -1;

    // Of the mesh's width: above the rounding of a transformed geometry, and far below any real tilt.
    private const double Flatness = 1e-8;

    // Of the mean area: a cell this small is three nodes in a line, but for rounding.
    private const double LeastArea = 1e-12;

    private readonly string path;
    private readonly int[] numberOfPlace;
    private readonly HashSet<(int From, int To)> sides = [];

    public MshTriangles(string path, MshContent content)
    {
        this.path = path;
        numberOfPlace = NumberCorners(content);
        Points = Flatten([.. content.Nodes.Where((_, place) => numberOfPlace[place] != Unused)]);
        Triangles = Split(content.Cells);
        RefuseDegenerateCells();
        TurnCounterClockwise();
        RefuseFolds();
        NoteNodes(content);
    }

    public double[] Points { get; }

    public int[] Triangles { get; }

    /// <summary>The triangles of each physical surface.</summary>
    public SortedDictionary<int, SortedSet<int>> Regions { get; } = [];

    public List<string> Notes { get; } = [];

    private int Count => Triangles.Length / 3;

    /// <summary>The same for a cell whichever corner it starts from, and whichever way it runs.</summary>
    public static (int, int, int, int) Identity(int[] corners)
    {
        Span<int> sorted = [Unused, Unused, Unused, Unused];
        corners.CopyTo(sorted);
        sorted.Sort();
        return (sorted[0], sorted[1], sorted[2], sorted[3]);
    }

    public static (double X, double Y) Side(double[] points, int from, int to) =>
        (points[2 * to] - points[2 * from], points[(2 * to) + 1] - points[(2 * from) + 1]);

    /// <summary>Negative if the corners run clockwise.</summary>
    public static double Area(double[] points, int a, int b, int c)
    {
        var first = Side(points, a, b);
        var second = Side(points, a, c);
        return 0.5 * ((first.X * second.Y) - (second.X * first.Y));
    }

    /// <summary>The edge that a line of the file lies on, or null if no triangle has it.</summary>
    public (int, int)? EdgeOf(MshElement line)
    {
        int from = numberOfPlace[line.Corners[0]];
        int to = numberOfPlace[line.Corners[1]];
        return sides.Contains((from, to)) || sides.Contains((to, from)) ? Triangulation.Edge(from, to) : null;
    }

    private static int[] NumberCorners(MshContent content)
    {
        bool[] isCorner = new bool[content.Nodes.Count];
        foreach (int place in content.Cells.SelectMany(cell => cell.Corners))
        {
            isCorner[place] = true;
        }

        int next = 0;
        return Array.ConvertAll(isCorner, used => used ? next++ : Unused);
    }

    private double[] Flatten(List<(double X, double Y, double Z)> nodes)
    {
        if (!nodes.All(node => double.IsFinite(node.X + node.Y + node.Z)))
        {
            throw Fault("has a coordinate that is not a number");
        }

        double width = nodes.Max(node => node.X) - nodes.Min(node => node.X);
        double height = nodes.Max(node => node.Y) - nodes.Min(node => node.Y);
        (double low, double high) = (nodes.Min(node => node.Z), nodes.Max(node => node.Z));
        if (high - low > Flatness * Math.Max(width, height))
        {
            throw Fault($"does not lie in a plane z = constant: its cells reach from z = {low:g6} to {high:g6}");
        }

        return [.. nodes.SelectMany(node => new[] { node.X, node.Y })];
    }

    private int[] Split(List<MshElement> cells)
    {
        var triangles = new List<int>();
        var firstTriangleOf = new Dictionary<(int, int, int, int), int>();
        int quadrilaterals = 0;
        int ofHigherOrder = 0;
        foreach (var cell in cells)
        {
            // Version 2.2 repeats a cell for each physical surface that it is in.
            var identity = Identity(cell.Corners);
            if (firstTriangleOf.TryAdd(identity, triangles.Count / 3))
            {
                triangles.AddRange(Halves(Array.ConvertAll(cell.Corners, place => numberOfPlace[place])));
                quadrilaterals += cell.Corners.Length == 4 ? 1 : 0;
                ofHigherOrder += cell.IsOfHigherOrder ? 1 : 0;
            }

            foreach (int group in cell.Groups)
            {
                Region(group).UnionWith(Enumerable.Range(firstTriangleOf[identity], cell.Corners.Length - 2));
            }
        }

        Note(quadrilaterals, "quadrilateral", "split into two triangles each");
        Note(ofHigherOrder, "cell", "of second or higher order; only the corners are used, so edges are straight");
        return [.. triangles];
    }

    private SortedSet<int> Region(int group)
    {
        if (!Regions.TryGetValue(group, out var region))
        {
            region = [];
            Regions.Add(group, region);
        }

        return region;
    }

    private int[] Halves(int[] corners)
    {
        if (corners is not [int a, int b, int c, int d])
        {
            return corners;
        }

        return Quadrilateral.Split(Points, a, b, c, d)
            ?? throw Fault($"has an inverted cell near {Place(corners)}: the sides of a quadrilateral cross");
    }

    private void RefuseDegenerateCells()
    {
        double mean = Enumerable.Range(0, Count).Average(cell => Math.Abs(Area(cell)));
        if (!double.IsFinite(mean))
        {
            throw Fault("has coordinates too large to compute with");
        }

        for (int cell = 0; cell < Count; cell++)
        {
            if (Math.Abs(Area(cell)) <= LeastArea * mean)
            {
                throw Fault($"has a degenerate cell, of no area, near {Place(Corners(cell))}; mesh it again");
            }
        }
    }

    private void TurnCounterClockwise()
    {
        int turned = 0;
        for (int cell = 0; cell < Count; cell++)
        {
            if (Area(cell) < 0)
            {
                Triangles.AsSpan((3 * cell) + 1, 2).Reverse();
                turned++;
            }
        }

        // A surface seen from below runs clockwise throughout, which is not worth a word.
        if (turned < Count)
        {
            Note(turned, "triangle", "turned over, to run the same way as the rest");
        }
    }

    // Counter-clockwise neighbours pass their common edge in opposite directions, unless they lie on one side of it.
    // Of three cells on an edge, two always do.
    private void RefuseFolds()
    {
        for (int k = 0; k < Triangles.Length; k++)
        {
            int from = Triangles[k];
            int to = Triangles[k % 3 == 2 ? k - 2 : k + 1];
            if (!sides.Add((from, to)))
            {
                throw Fault(
                    $"has an inverted cell near {Place([from, to])}: two cells lie on the same side of the edge that "
                        + "they share, so the mesh is folded or its surfaces overlap; mesh it again"
                );
            }
        }
    }

    // The nodes inside cells of higher order are accounted for by their own note.
    private void NoteNodes(MshContent content)
    {
        if (!content.Cells.Any(cell => cell.IsOfHigherOrder))
        {
            Note(numberOfPlace.Count(number => number == Unused), "node", "in no cell, and left out");
        }
    }

    private void Note(int count, string noun, string fate)
    {
        if (count > 0)
        {
            Notes.Add($"In the mesh file, {Phrases.Were(count, noun)} {fate}.");
        }
    }

    private int[] Corners(int cell) => Triangles[(3 * cell)..(3 * (cell + 1))];

    private double Area(int cell) =>
        Area(Points, Triangles[3 * cell], Triangles[(3 * cell) + 1], Triangles[(3 * cell) + 2]);

    private string Place(int[] nodes) =>
        $"({nodes.Average(node => Points[2 * node]):g4}, {nodes.Average(node => Points[(2 * node) + 1]):g4})";

    private InputException Fault(string message) => new($"{path}: {message}");
}
