namespace ThinFilm.Hpc.Mechanics.Survey;

/// <summary>Where parts of a mesh meet in space without being joined.</summary>
internal sealed class Contacts
{
    /// <summary>A gap or overlap under this share of a cell is rounding, even in single precision.</summary>
    private const double Rounding = 1e-3;

    private readonly Topology mesh;
    private readonly BoxTree rim;
    private readonly List<int> near = [];

    public Contacts(Topology mesh)
    {
        this.mesh = mesh;
        rim = new BoxTree(Array.ConvertAll(mesh.Rim, Surround));
        Overlap = mesh.Fold ?? FindOverlap();
        if (Overlap is null)
        {
            Array.ForEach(mesh.Rim, FindTouches);
        }
    }

    /// <summary>A place that two cells cover. If there is one, nothing else is looked for.</summary>
    public Spot? Overlap { get; }

    /// <summary>A place where two pieces each have a node of their own.</summary>
    public Spot? DoubledNode { get; private set; }

    /// <summary>A place where one piece has a node in the midst of another's edge.</summary>
    public Spot? HangingNode { get; private set; }

    /// <summary>The edges that lie against another of the same piece.</summary>
    public HashSet<RimEdge> SlitFaces { get; } = [];

    private double Reach(RimEdge edge) => Rounding * mesh.Along(edge).Length;

    private Bounds Surround(RimEdge edge) =>
        Bounds.Around(mesh.At(edge.From), Reach(edge)).With(Bounds.Around(mesh.At(edge.To), Reach(edge)));

    /// <summary>
    /// Without a fold, the number of cells over a point changes only across the boundary. So any area that is covered
    /// twice has a boundary edge at its border, and only the cells of those edges need be tried against the others.
    /// </summary>
    private Spot? FindOverlap()
    {
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            var box = Bounds
                .Around(mesh.Corner(cell, 0))
                .With(Bounds.Around(mesh.Corner(cell, 1)))
                .With(Bounds.Around(mesh.Corner(cell, 2)));
            rim.Find(box, near);
            foreach (int k in near)
            {
                int other = mesh.Rim[k].Cell;
                if (other != cell && !SideSeparates(cell, other) && !SideSeparates(other, cell))
                {
                    return mesh.Middle(mesh.Rim[k]);
                }
            }
        }

        return null;
    }

    /// <summary>Two triangles are apart exactly if a side of one has all of the other beyond it.</summary>
    private bool SideSeparates(int cell, int other)
    {
        double allowed = Rounding * Math.Sqrt(Math.Min(mesh.TwiceArea(cell), mesh.TwiceArea(other)));
        for (int side = 0; side < 3; side++)
        {
            var start = mesh.Corner(cell, side);
            var along = mesh.Corner(cell, side + 1) - start;
            double deepest = double.NegativeInfinity;
            for (int k = 0; k < 3; k++)
            {
                deepest = Math.Max(deepest, along.Cross(mesh.Corner(other, k) - start));
            }

            if (deepest <= allowed * along.Length)
            {
                return true;
            }
        }

        return false;
    }

    private void FindTouches(RimEdge edge)
    {
        rim.Find(Surround(edge), near);
        foreach (var other in near.Select(k => mesh.Rim[k]).Where(other => other != edge))
        {
            double reach = Math.Min(Reach(edge), Reach(other));
            if (mesh.Piece(other) != mesh.Piece(edge))
            {
                NoteSeam(edge.From, other, reach);
            }
            else if (Distance(mesh.Middle(edge), other) <= reach)
            {
                SlitFaces.Add(edge);
            }
        }
    }

    private void NoteSeam(int node, RimEdge other, double reach)
    {
        var at = mesh.At(node);
        if (node == other.From || node == other.To || Distance(at, other) > reach)
        {
            return;
        }

        if (Math.Min((at - mesh.At(other.From)).Length, (at - mesh.At(other.To)).Length) <= reach)
        {
            DoubledNode ??= at;
        }
        else
        {
            HangingNode ??= at;
        }
    }

    private double Distance(Spot at, RimEdge edge)
    {
        var along = mesh.Along(edge);
        var offset = at - mesh.At(edge.From);
        double share = Math.Clamp(offset.Dot(along) / along.Dot(along), 0, 1);
        return (offset - (share * along)).Length;
    }
}
