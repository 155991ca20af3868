using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using Point = (double X, double Y);

namespace ThinFilm.Hpc.Cases;

/// <summary>The [[crack]] sections: cracks that are there before any load.</summary>
internal sealed class CrackKeys(CaseReader reader, int dimension, PhysicalScales? scales, MeshSettings mesh)
{
    private const string OnlyOnLine = "places a crack on a line; on a plane give from and to, or curve";

    private Triangulation Plane => mesh.Plane!.Value;

    private WholeMesh Cells => new(2, 3, Plane.Points, Plane.Triangles, []);

    /// <summary>The nodes that the cracks break; null if there is no crack.</summary>
    public Lazy<int[]>? Read(FilmModel model, bool irreversible)
    {
        string[] keys = reader.KeysUnder(CaseDocument.RepeatedSection);
        if (keys.Length == 0)
        {
            return null;
        }

        if (!irreversible)
        {
            reader.Fault(keys[0], "a crack would heal at once in a reversible run; set evolution.irreversible = true");
        }

        string[] sections = [.. keys.Select(key => key[..key.LastIndexOf('.')]).Distinct()];
        var broken = dimension == 1 ? ReadAllOnLine(sections) : new([.. sections.SelectMany(ReadOnPlane).Distinct()]);
        bool holdsBrokenMaterial = model.ResidualStiffness > 0 || model.Lambda <= ModelKeys.LongestHoldingLambda;
        if (!holdsBrokenMaterial && !reader.HasFaults && HasLooseNode(mesh.Build(), [.. broken.Value]))
        {
            reader.Fault(
                keys[0],
                "with no foundation, nothing holds the material in this crack; set a residual_stiffness such as 1e-6"
            );
        }

        return broken;
    }

    /// <summary>Whether some node lies in broken cells alone.</summary>
    private static bool HasLooseNode(WholeMesh whole, HashSet<int> broken)
    {
        var held = whole
            .Cells.Chunk(whole.NodesPerCell)
            .Where(cell => !broken.IsSupersetOf(cell))
            .SelectMany(cell => cell);
        return broken.Except(held).Any();
    }

    private Lazy<int[]> ReadAllOnLine(string[] sections)
    {
        double[] positions = [.. sections.Select(ReadOnLine)];
        return new(() => NodesOnLine(mesh.Build(), positions));
    }

    private static int[] NodesOnLine(WholeMesh line, double[] positions) =>
        [.. positions.SelectMany(at => CrackPath.NodesAt(line, at))];

    private double ReadOnLine(string section)
    {
        Array.ForEach(["from", "to", "curve"], leaf => reader.Forbid($"{section}.{leaf}", ModelKeys.OnlyOnPlane));
        return scales is null
            ? reader.Number($"{section}.at", Allowed.Between(0, 1))
            : reader.Quantity(
                $"{section}.at",
                Units.Distance,
                new(metres => metres >= 0 && metres <= scales.Length * (1 + 1e-12), "within the film's length")
            ) / scales.Length;
    }

    private int[] ReadOnPlane(string section)
    {
        reader.Forbid($"{section}.at", OnlyOnLine);
        bool isCurve = reader.Has($"{section}.curve");
        var segments = isCurve ? ReadCurve(section) : ReadSegment(section);
        if (reader.HasFaults)
        {
            return [];
        }

        int[] nodes = new CrackPath(Cells).NodesAlong(segments);
        bool hasOtherSide = new CrackPath(Cells, side: -1).NodesAlong(segments).Length > 0;
        if (nodes.Length == 0 || !hasOtherSide || (isCurve && IsBoundary(section)))
        {
            reader.Fault(
                $"{section}.{(isCurve ? "curve" : "from")}",
                $"this crack lies outside the film or along its edge; the film spans {mesh.Span(scales)}"
            );
        }

        return nodes;
    }

    private List<(Point, Point)> ReadSegment(string section)
    {
        (Point from, Point to) = (ReadPoint($"{section}.from"), ReadPoint($"{section}.to"));
        if (from == to && !reader.HasFaults)
        {
            reader.Fault($"{section}.to", "is the same as from; a crack needs a length");
        }

        return [(from, to)];
    }

    private Point ReadPoint(string key)
    {
        double[] values = scales is null
            ? reader.Numbers(key, Allowed.Between(-1e6, 1e6))
            :
            [
                .. reader
                    .Quantities(
                        key,
                        Units.Distance,
                        new(metres => Math.Abs(metres / scales.Length) <= 1e6, "of a sensible size")
                    )
                    .Select(metres => metres / scales.Length),
            ];
        if (values.Length is not (0 or 2))
        {
            reader.Fault(key, "takes two coordinates, as [x, y]");
        }

        return values is [var x, var y] ? (x, y) : default;
    }

    private string CurveName(string section) => $"{reader.Raw($"{section}.curve").Value}".Trim().ToLowerInvariant();

    private bool IsBoundary(string section) =>
        !Plane
            .Groups[CurveName(section)]
            .Except(Plane.Boundary().Select(edge => Triangulation.Edge(edge.From, edge.To)))
            .Any();

    private List<(Point, Point)> ReadCurve(string section)
    {
        Array.ForEach(["from", "to"], leaf =>
            reader.Forbid($"{section}.{leaf}", "curve already places this crack; keep one of the two")
        );
        string name = CurveName(section);
        reader.Resolved.Values[$"{section}.curve"] = name;
        if (mesh.Plane is null)
        {
            return [];
        }

        if (!Plane.Groups.TryGetValue(name, out var edges))
        {
            string known = Plane.Groups.Count > 0 ? string.Join(", ", Plane.Groups.Keys) : "none";
            reader.Fault(
                $"{section}.curve",
                $"the mesh has no such physical curve along its cells' edges; it has {known}. In Gmsh, embed the line with Curve{{n}} In Surface{{m}}"
            );
            return [];
        }

        Point At(int node) => (Plane.Points[2 * node], Plane.Points[(2 * node) + 1]);
        return edges.ConvertAll(edge => (At(edge.Item1), At(edge.Item2)));
    }
}
