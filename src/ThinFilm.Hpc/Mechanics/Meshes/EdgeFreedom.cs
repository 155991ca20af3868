namespace ThinFilm.Hpc.Mechanics.Meshes;

/// <summary>How the film and the substrate may move at a node of the edge: freely, along a tangent, or not at all.</summary>
/// <param name="Film">Null if free, empty if fixed, else the tangent.</param>
/// <param name="Substrate">Likewise. It is loaded at its edge, so it is never free there.</param>
internal sealed record EdgeFreedom(double[]? Film, double[] Substrate)
{
    /// <summary>Sliding edges that meet at a sharper turn than 35° make a corner, which cannot move.</summary>
    private const double CornerCosine = 0.82;

    /// <summary>For each node of the edge, by its number in the whole mesh.</summary>
    public static Dictionary<int, EdgeFreedom> Of(WholeMesh mesh) => mesh.Edges
        .SelectMany(edge => new[] { (Node: edge.From, edge), (Node: edge.To, edge) })
        .GroupBy(pair => pair.Node, pair => pair.edge)
        .ToDictionary(edges => edges.Key, edges => At(mesh, [.. edges]));

    private static EdgeFreedom At(WholeMesh mesh, EdgeSegment[] edges)
    {
        double[][] tangents = [.. edges.Where(edge => edge.Condition == EdgeCondition.Sliding)
            .Select(edge => Unit(mesh.Point(edge.To)[0] - mesh.Point(edge.From)[0], mesh.Point(edge.To)[1] - mesh.Point(edge.From)[1]))];
        if (edges.Any(edge => edge.Condition == EdgeCondition.Clamped) || tangents.Any(tangent => Algebra.Vectors.Dot(tangent, tangents[0]) < CornerCosine))
        {
            return new([], []);
        }

        double[]? along = tangents.Length == 0 ? null : Unit(tangents.Sum(tangent => tangent[0]), tangents.Sum(tangent => tangent[1]));
        return new(along, tangents.Length == edges.Length ? along! : []);
    }

    private static double[] Unit(double x, double y) => [x / double.Hypot(x, y), y / double.Hypot(x, y)];
}
