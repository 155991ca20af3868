using ThinFilm.Hpc.Fem.Meshes;
using Force = System.Numerics.Complex;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>
/// Shares the reaction at each node of a plane's edge among the held segments that meet there, so that it can be summed
/// over any group of them. The shares add up to the nodal forces, and are exact for a uniform stress. A force is x + iy.
/// </summary>
internal sealed class EdgeReactions
{
    private readonly WholeMesh mesh;
    private readonly ILookup<int, int> heldAtNode;

    public EdgeReactions(WholeMesh mesh)
    {
        this.mesh = mesh;
        heldAtNode = Enumerable
            .Range(0, mesh.Edges.Length)
            .Where(segment => mesh.Edges[segment].Condition != EdgeCondition.Free)
            .SelectMany(segment =>
                new[] { (Node: mesh.Edges[segment].From, segment), (Node: mesh.Edges[segment].To, segment) }
            )
            .ToLookup(end => end.Node, end => end.segment);
    }

    /// <summary>The force on the film at each segment of the edge.</summary>
    /// <param name="nodal">The force at each node, as x and y in turn.</param>
    public Force[] BySegment(double[] nodal)
    {
        Force At(int node) => new(nodal[2 * node], nodal[(2 * node) + 1]);
        var totals = new Force[mesh.Edges.Length];
        foreach (var meeting in heldAtNode)
        {
            int[] segments = [.. meeting];

            // Each segment first takes the traction that its other end shows, and the rest is shared by length.
            Force Expected(int segment)
            {
                int other = mesh.Edges[segment].From + mesh.Edges[segment].To - meeting.Key;
                return At(other) * Length(segment) / heldAtNode[other].Sum(Length);
            }

            Force rest = segments.Aggregate(At(meeting.Key), (force, segment) => force - Expected(segment));
            var shares = Array.ConvertAll(segments, segment =>
                Expected(segment) + (rest * Length(segment) / segments.Sum(Length))
            );
            if (segments is [var first, var second])
            {
                // A sliding segment bears nothing along itself, so that part belongs to its neighbour.
                Force passed = Slipping(first, shares[0]) - Slipping(second, shares[1]);
                (shares[0], shares[1]) = (shares[0] - passed, shares[1] + passed);
            }

            for (int k = 0; k < segments.Length; k++)
            {
                totals[segments[k]] += shares[k];
            }
        }

        return totals;
    }

    private Force Along(int segment)
    {
        var from = mesh.Point(mesh.Edges[segment].From);
        var to = mesh.Point(mesh.Edges[segment].To);
        return new Force(to[0] - from[0], to[1] - from[1]);
    }

    private double Length(int segment) => Along(segment).Magnitude;

    private Force Slipping(int segment, Force force) =>
        mesh.Edges[segment].Condition == EdgeCondition.Sliding
            ? (force / Along(segment)).Real * Along(segment)
            : Force.Zero;
}
