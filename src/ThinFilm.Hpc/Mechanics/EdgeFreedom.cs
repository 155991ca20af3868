using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>How the film and the substrate may move at a node of the edge. The substrate is loaded there, so it is never free.</summary>
internal sealed record EdgeFreedom(Constraint Film, Constraint Substrate)
{
    /// <summary>Sliding edges that meet at a sharper turn than 35° make a corner, which cannot move.</summary>
    private const double CornerCosine = 0.82;

    /// <summary>For each node of the edge, by its number in the whole mesh.</summary>
    public static Dictionary<int, EdgeFreedom> Of(WholeMesh mesh) =>
        mesh
            .Edges.SelectMany(edge => new[] { (Node: edge.From, edge), (Node: edge.To, edge) })
            .GroupBy(pair => pair.Node, pair => pair.edge)
            .ToDictionary(edges => edges.Key, edges => At(mesh, [.. edges]));

    private static EdgeFreedom At(WholeMesh mesh, EdgeSegment[] edges)
    {
        double[][] tangents =
        [
            .. edges.Where(edge => edge.Condition == EdgeCondition.Sliding).Select(edge => Tangent(mesh, edge)),
        ];
        bool isCorner = tangents.Any(tangent => Vectors.Dot(tangent, tangents[0]) < CornerCosine);
        if (isCorner || edges.Any(edge => edge.Condition == EdgeCondition.Clamped))
        {
            return new(Constraint.Fixed, Constraint.Fixed);
        }

        if (tangents.Length == 0)
        {
            return new(Constraint.Free, Constraint.Fixed);
        }

        // The substrate slides only where the film does on both sides.
        var sliding = new Constraint.Along(
            Unit(tangents.Sum(tangent => tangent[0]), tangents.Sum(tangent => tangent[1]))
        );
        return new(sliding, tangents.Length == edges.Length ? sliding : Constraint.Fixed);
    }

    private static double[] Tangent(WholeMesh mesh, EdgeSegment edge) =>
        Unit(mesh.Point(edge.To)[0] - mesh.Point(edge.From)[0], mesh.Point(edge.To)[1] - mesh.Point(edge.From)[1]);

    private static double[] Unit(double x, double y) => [x / double.Hypot(x, y), y / double.Hypot(x, y)];
}
