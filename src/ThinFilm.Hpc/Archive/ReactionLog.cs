using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>The columns that hold the reaction on each held group of edges.</summary>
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

    public string[] Columns => ColumnsOf(segmentsByName.Keys);

    public static string[] GroupsOf(History history) =>
        history.Text(Attribute).Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public static string[] ColumnsOf(History history) => ColumnsOf(GroupsOf(history));

    public static string Column(string group, char axis) => $"reaction_{group}_{axis}";

    public Frame Describe() => new Frame().Set(Attribute, string.Join(' ', segmentsByName.Keys));

    /// <summary>Collective.</summary>
    public void Record(Frame frame, double load, double[] state)
    {
        var forces = segmentsByName.Count > 0 ? reactions.BySegment(film.NodalReactions(load, state)) : [];
        foreach (var (name, segments) in segmentsByName)
        {
            frame
                .Add($"steps/{Column(name, 'x')}", segments.Sum(segment => forces[segment].Real))
                .Add($"steps/{Column(name, 'y')}", segments.Sum(segment => forces[segment].Imaginary));
        }
    }

    private static string[] ColumnsOf(IEnumerable<string> groups) =>
        [.. groups.SelectMany(group => new[] { Column(group, 'x'), Column(group, 'y') })];

    // A name becomes part of an HDF5 path and of a CSV heading.
    private string UnusedName(string name)
    {
        string plain = string.Concat(
            name.Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_')
        );
        return segmentsByName.ContainsKey(plain) ? UnusedName(plain + "_") : plain;
    }
}
