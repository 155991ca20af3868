using System.Numerics;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>Names the held groups of edges, and measures the reaction on each.</summary>
internal sealed class ReactionLog
{
    private const string Attribute = "reaction_groups";

    private readonly Film film;
    private readonly EdgeReactions reactions;
    private readonly OrderedDictionary<string, int[]> segmentsByName = [];

    /// <param name="groups">Held or not; each edge as its two nodes, the lower first.</param>
    public ReactionLog(Film film, IEnumerable<(string Name, List<(int, int)> Edges)> groups)
    {
        this.film = film;
        reactions = new EdgeReactions(film.Mesh);
        var held = film
            .Mesh.Edges.Index()
            .Where(segment => segment.Item.Condition != EdgeCondition.Free)
            .ToLookup(segment => Triangulation.Edge(segment.Item.From, segment.Item.To), segment => segment.Index);
        foreach (var (name, edges) in groups)
        {
            int[] segments = [.. edges.Distinct().SelectMany(edge => held[edge])];
            if (segments.Length > 0)
            {
                segmentsByName[UnusedName(name)] = segments;
            }
        }
    }

    public IEnumerable<string> Groups => segmentsByName.Keys;

    public static string[] GroupsOf(History history) =>
        history.Text(Attribute).Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public Frame Describe() => new Frame().Set(Attribute, string.Join(' ', segmentsByName.Keys));

    /// <summary>The force on each group, as x + iy. Collective.</summary>
    public Dictionary<string, Complex> Measure(double load, double[] state)
    {
        if (segmentsByName.Count == 0)
        {
            return [];
        }

        var forces = reactions.BySegment(film.NodalReactions(load, state));
        Complex Total(int[] segments) => segments.Aggregate(Complex.Zero, (sum, segment) => sum + forces[segment]);
        return segmentsByName.ToDictionary(group => group.Key, group => Total(group.Value));
    }

    // A name becomes part of an HDF5 path and of a CSV heading.
    private string UnusedName(string name)
    {
        string plain = string.Concat(
            name.Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_')
        );
        return segmentsByName.ContainsKey(plain) ? UnusedName(plain + "_") : plain;
    }
}
