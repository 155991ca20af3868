namespace ThinFilm.Hpc.Fem.Meshes;

/// <summary>Triangles, with named groups of edges, before any condition is put on them.</summary>
/// <param name="Groups">Under lower-case names, each edge as its two nodes, the lower first.</param>
internal sealed record Triangulation(double[] Points, int[] Triangles, Dictionary<string, List<(int, int)>> Groups)
{
    /// <summary>The cells of each physical surface, under its lower-case name and under its number.</summary>
    public Dictionary<string, int[]> Regions { get; init; } = [];

    /// <summary>Sentences on what was done to a file's content, such as splitting its quadrilaterals.</summary>
    public string[] Notes { get; init; } = [];

    /// <summary>What may not be as the file's author meant. Each starts in lower case and ends in a stop.</summary>
    public string[] Warnings { get; init; } = [];

    /// <summary>The lower-case names of physical curves and surfaces that a file declares without members.</summary>
    public string[] LostGroups { get; init; } = [];

    /// <summary>The range of the coordinates along each axis.</summary>
    public (double Low, double High)[] Box =>
        field ??= [
            .. Enumerable
                .Range(0, 2)
                .Select(axis => Points.Where((_, k) => k % 2 == axis))
                .Select(along => (along.Min(), along.Max())),
        ];

    /// <summary>From the origin. The diagonals alternate, so that cracks find no preferred slant.</summary>
    public static Triangulation Rectangle(double width, double height, int columns, int rows)
    {
        int Node(int i, int j) => (j * (columns + 1)) + i;
        var triangles = new List<int>(6 * columns * rows);
        for (int j = 0; j < rows; j++)
        {
            for (int i = 0; i < columns; i++)
            {
                (int a, int b, int c, int d) = (Node(i, j), Node(i + 1, j), Node(i + 1, j + 1), Node(i, j + 1));
                triangles.AddRange((i + j) % 2 == 0 ? [a, b, c, a, c, d] : [a, b, d, b, c, d]);
            }
        }

        static List<(int, int)> Side(int count, Func<int, int> node) =>
            [.. Enumerable.Range(0, count).Select(k => (node(k), node(k + 1)))];
        return new Triangulation(
            [
                .. Enumerable
                    .Range(0, Node(columns, rows) + 1)
                    .SelectMany(node =>
                        new[] { width * (node % (columns + 1)) / columns, height * (node / (columns + 1)) / rows }
                    ),
            ],
            [.. triangles],
            new()
            {
                ["left"] = Side(rows, j => Node(0, j)),
                ["right"] = Side(rows, j => Node(columns, j)),
                ["bottom"] = Side(columns, i => Node(i, 0)),
                ["top"] = Side(columns, i => Node(i, rows)),
            }
        );
    }

    /// <summary>About the origin, in rings of 6, 12, 18 and so on nodes.</summary>
    public static Triangulation Disc(double diameter, int rings)
    {
        static int Node(int ring, int k) => ring == 0 ? 0 : 1 + (3 * ring * (ring - 1)) + (k % (6 * ring));
        List<double> points = [0, 0];
        var triangles = new List<int>();
        for (int ring = 1; ring <= rings; ring++)
        {
            for (int k = 0; k < 6 * ring; k++)
            {
                (double sine, double cosine) = double.SinCosPi(k / (3.0 * ring));
                points.AddRange(0.5 * diameter * ring / rings * cosine, 0.5 * diameter * ring / rings * sine);
                int inner = k - (k / ring);
                triangles.AddRange(Node(ring, k), Node(ring, k + 1), Node(ring - 1, inner));
                triangles.AddRange(
                    (k + 1) % ring == 0 ? [] : [Node(ring - 1, inner), Node(ring, k + 1), Node(ring - 1, inner + 1)]
                );
            }
        }

        return new Triangulation(
            [.. points],
            [.. triangles],
            new()
            {
                ["rim"] = [.. Enumerable.Range(0, 6 * rings).Select(k => Edge(Node(rings, k), Node(rings, k + 1)))],
            }
        );
    }

    public static (int, int) Edge(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    /// <summary>The edges that belong to one triangle only, each directed as its triangle runs.</summary>
    public List<(int From, int To)> Boundary()
    {
        var open = new Dictionary<(int, int), (int, int)>();
        for (int k = 0; k < Triangles.Length; k++)
        {
            (int from, int to) = (Triangles[k], Triangles[k % 3 == 2 ? k - 2 : k + 1]);
            if (!open.Remove(Edge(from, to)))
            {
                open.Add(Edge(from, to), (from, to));
            }
        }

        return [.. open.Values.Order()];
    }

    /// <param name="byGroup">The conditions of some groups; every other edge of the boundary gets the usual one.</param>
    public WholeMesh WithEdges(EdgeCondition usual, IReadOnlyDictionary<string, EdgeCondition> byGroup)
    {
        var chosen = byGroup
            .SelectMany(group => Groups[group.Key].Select(edge => (edge, group.Value)))
            .ToLookup(pair => pair.edge, pair => pair.Value);
        return new WholeMesh(
            2,
            3,
            Points,
            Triangles,
            [
                .. Boundary()
                    .Select(edge => new EdgeSegment(
                        edge.From,
                        edge.To,
                        chosen[Edge(edge.From, edge.To)].LastOrDefault(usual)
                    )),
            ]
        );
    }
}
