using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics.Survey;

/// <summary>What can be said of triangles whatever the case, in their own coordinates.</summary>
internal sealed class MeshSurvey
{
    public MeshSurvey(Triangulation mesh)
    {
        Mesh = mesh;
        Topology = new Topology(mesh);
        Contacts = new Contacts(Topology);
        RimKeys = [.. Topology.Rim.Select(edge => edge.Key)];
        if (Contacts.Overlap is not null)
        {
            return;
        }

        foreach (var piece in Topology.Loops().GroupBy(loop => Topology.Piece(loop[0])))
        {
            var outline = piece.MaxBy(TwiceArea)!;
            var inner = piece.Where(loop => loop != outline).ToList();
            Holes += inner.Count(loop => !loop.All(Contacts.SlitFaces.Contains));
            Openings.UnionWith(inner.Concat(Notches.Of(Topology, outline)).SelectMany(edges => edges));
        }

        Openings.UnionWith(Contacts.SlitFaces);
    }

    public Triangulation Mesh { get; }

    public Topology Topology { get; }

    public Contacts Contacts { get; }

    /// <summary>The edges of the boundary, as groups list them.</summary>
    public HashSet<(int, int)> RimKeys { get; }

    /// <summary>A slit of zero width is not counted.</summary>
    public int Holes { get; }

    /// <summary>The edges of holes, notches and slits.</summary>
    public HashSet<RimEdge> Openings { get; } = [];

    public double Length(IEnumerable<RimEdge> edges) => edges.Sum(edge => Topology.Along(edge).Length);

    /// <summary>Negative for a hole.</summary>
    private double TwiceArea(RimEdge[] loop)
    {
        var origin = Topology.At(loop[0].From);
        return loop.Sum(edge => (Topology.At(edge.From) - origin).Cross(Topology.Along(edge)));
    }
}
