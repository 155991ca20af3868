namespace ThinFilm.Hpc.Algebra.Frontal;

/// <summary>A set of unknowns that are eliminated together, with the later ones that they then couple.</summary>
/// <param name="Unknowns">The pivots, and then their border, in the order of elimination.</param>
/// <param name="Children">How many fronts pass their updates to it.</param>
internal sealed record Front(int[] Unknowns, int Pivots, int Children, int Depth);

/// <summary>Nested dissection (George, 1973) by straight cuts: each region is halved along the line that crosses fewest nodes.</summary>
internal sealed class Dissection
{
    /// <summary>A region of so few nodes is eliminated as one dense block.</summary>
    private const int LeafNodes = 10;

    private static readonly (double X, double Y)[] Directions = [(1, 0), (0, 1), (1, 1), (1, -1)];

    private readonly double[][] coordinates;

    /// <summary>The unknowns at one point follow each other, and make a node.</summary>
    private readonly int[] firstUnknown;
    private readonly int[][] neighbours;

    /// <summary>Each node's place in the order of elimination; int.MaxValue until it has one.</summary>
    private readonly int[] place;

    /// <summary>The mark of the half that a node was last put in.</summary>
    private readonly int[] half;
    private int marks;
    private int placed;

    private Dissection(SparsityPattern pattern, double[][] coordinates, int eliminated)
    {
        this.coordinates = coordinates;
        int rows = pattern.Layout.Owned;
        bool StartsNode(int row) =>
            row == 0 || row >= eliminated || coordinates.Any(axis => axis[row] != axis[row - 1]);
        firstUnknown = [.. Enumerable.Range(0, rows).Where(StartsNode), rows];
        int nodes = firstUnknown.Length - 1;
        int[] nodeOf = new int[rows];
        for (int node = 0; node < nodes; node++)
        {
            nodeOf.AsSpan(firstUnknown[node]..firstUnknown[node + 1]).Fill(node);
        }

        half = new int[nodes];
        neighbours = new int[nodes][];
        var found = new List<int>();
        for (int node = 0; node < nodes; node++)
        {
            found.Clear();
            marks++;
            for (int k = pattern.RowStart[firstUnknown[node]]; k < pattern.RowStart[firstUnknown[node + 1]]; k++)
            {
                AddOnce(found, nodeOf[pattern.Columns[k]]);
            }

            neighbours[node] = [.. found];
        }

        place = new int[nodes];
        Array.Fill(place, int.MaxValue);
    }

    /// <summary>Every front, after its children.</summary>
    /// <param name="kept">So many last unknowns are not eliminated, and make the border of the last front.</param>
    public static Front[] Of(SparsityPattern pattern, double[][] coordinates, int kept)
    {
        var dissection = new Dissection(pattern, coordinates, pattern.Layout.Owned - kept);
        var regions = new List<Region>();
        int nodes = dissection.place.Length;
        dissection.Dissect([.. Enumerable.Range(0, nodes - kept)], 0, regions);
        for (int node = nodes - kept; node < nodes; node++)
        {
            dissection.place[node] = node;
        }

        return [.. regions.Select(dissection.Expand)];
    }

    /// <summary>Returns the nodes outside the region that touch it.</summary>
    private int[] Dissect(int[] nodes, int depth, List<Region> regions)
    {
        var cut =
            nodes.Length <= LeafNodes
                ? new Cut(nodes, [])
                : Directions.Select(along => Halve(nodes, along)).MinBy(one => one.Separator.Length)!;
        int[][] borders =
        [
            .. cut.Halves.Where(part => part.Length > 0).Select(part => Dissect(part, depth + 1, regions)),
        ];
        Array.ForEach(cut.Separator, node => place[node] = placed++);

        var border = new List<int>();
        marks++;
        foreach (int node in borders.Concat(cut.Separator.Select(node => neighbours[node])).SelectMany(near => near))
        {
            if (place[node] == int.MaxValue)
            {
                AddOnce(border, node);
            }
        }

        regions.Add(new Region(cut.Separator, [.. border], borders.Length, depth));
        return regions[^1].Border;
    }

    private Cut Halve(int[] nodes, (double X, double Y) direction)
    {
        // A slight slant orders the nodes along a row of a grid, so that a cut through the row has one step at most.
        const double Slant = 1e-6;
        (double x, double y) = (direction.X - (Slant * direction.Y), direction.Y + (Slant * direction.X));
        int[] sorted = [.. nodes];
        double[] keys = Array.ConvertAll(nodes, node =>
            (x * coordinates[0][firstUnknown[node]]) + (y * coordinates[^1][firstUnknown[node]])
        );
        Array.Sort(keys, sorted);
        int middle = (int)((nodes.Length + Math.Sqrt(nodes.Length)) / 2);
        int far = ++marks;
        for (int k = middle; k < sorted.Length; k++)
        {
            half[sorted[k]] = far;
        }

        (List<int> separator, List<int> near) = ([], []);
        foreach (int node in sorted.AsSpan(0, middle))
        {
            bool touches = false;
            foreach (int other in neighbours[node])
            {
                touches |= half[other] == far;
            }

            (touches ? separator : near).Add(node);
        }

        return new Cut(
            [.. separator],
            [
                [.. near],
                sorted[middle..],
            ]
        );
    }

    private void AddOnce(List<int> list, int node)
    {
        if (half[node] != marks)
        {
            half[node] = marks;
            list.Add(node);
        }
    }

    private Front Expand(Region region)
    {
        Array.Sort(Array.ConvertAll(region.Border, node => place[node]), region.Border);
        var unknowns = new List<int>();
        foreach (int node in region.Pivots.Concat(region.Border))
        {
            for (int unknown = firstUnknown[node]; unknown < firstUnknown[node + 1]; unknown++)
            {
                unknowns.Add(unknown);
            }
        }

        int pivots = region.Pivots.Sum(node => firstUnknown[node + 1] - firstUnknown[node]);
        return new Front([.. unknowns], pivots, region.Children, region.Depth);
    }

    private sealed record Cut(int[] Separator, int[][] Halves);

    private sealed record Region(int[] Pivots, int[] Border, int Children, int Depth);
}
