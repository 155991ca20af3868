using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Mechanics.Survey;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Cases;

/// <summary>Says what a case makes of a mesh file, and what in that may not be meant.</summary>
/// <param name="factor">The scaled length of one unit of the file's coordinates.</param>
internal sealed class MeshFileReview(
    CaseReader reader,
    FilmModel model,
    MeshWording words,
    MeshSurvey survey,
    double factor
)
{
    private const string JoinSurfaces = "In Gmsh, join the surfaces with Coherence or BooleanFragments, and mesh again";

    /// <summary>The key that has the last word on each edge that any key names.</summary>
    private readonly Dictionary<(int, int), (string Group, EdgeCondition Condition)> named = [];

    private Topology Topology => survey.Topology;

    /// <param name="conditions">In the order of their keys.</param>
    public void Run(IReadOnlyDictionary<string, EdgeCondition> conditions)
    {
        if (survey.Contacts.Overlap is { } overlap)
        {
            reader.Fault(
                "mesh.file",
                $"cells overlap near {Place(overlap)}, so that area would count twice. "
                    + $"{JoinSurfaces}; BooleanDifference cuts a hole"
            );
            return;
        }

        string[] groups = [.. conditions.Keys.Where(survey.Mesh.Groups.ContainsKey)];
        foreach (string group in groups)
        {
            survey.Mesh.Groups[group].ForEach(edge => named[edge] = (group, conditions[group]));
        }

        Array.ForEach(groups, CheckSelection);
        Describe();
        WarnOfSeams();
        WarnOfHeldOpenings();
        WarnOfLoosePieces();
        WarnOfUnusedRegions();
    }

    /// <summary>In the file's coordinates, which are those that its author can look up.</summary>
    private static string Place(Spot at) => $"({Number(at.X, 4)}, {Number(at.Y, 4)})";

    private EdgeCondition Condition(RimEdge edge) =>
        named.TryGetValue(edge.Key, out var key) ? key.Condition : model.Edges;

    private string Length(IEnumerable<RimEdge> edges) => words.Length(factor * survey.Length(edges));

    private void CheckSelection(string group)
    {
        var edges = survey.Mesh.Groups[group].Distinct().ToList();
        var onRim = edges.FindAll(survey.RimKeys.Contains);
        string open = $"[[crack]] with curve = {ResolvedCase.Format(group)} opens an interior curve";
        if (onRim.Count == 0)
        {
            reader.Fault(
                $"edges.{group}",
                "this group has no edge on the film's boundary, " + $"so the key would do nothing; remove it. {open}"
            );
        }
        else if (onRim.All(edge => named[edge].Group != group))
        {
            var later = onRim.Select(edge => $"edges.{named[edge].Group}").Distinct();
            reader.Warnings.Add(
                $"edges.{group} does nothing: all its edges are set again by {string.Join(", ", later)}, "
                    + "and the later key wins. Remove it, or put it last."
            );
        }
        else if (onRim.Count < edges.Count)
        {
            reader.Warnings.Add(
                $"edges.{group} does nothing on {edges.Count - onRim.Count} of its {edges.Count} "
                    + $"edges, which lie inside the film. Put those in a group of their own; {open}."
            );
        }
    }

    private void Describe()
    {
        double[] sides = [.. survey.Mesh.Box.Select(range => factor * (range.High - range.Low))];
        var edges = Topology.Rim.Select(edge => (Condition(edge), factor * Topology.Along(edge).Length));
        string size = words.Size(sides[0], sides[1]);
        string note = words.Note(size, Topology.CellCount, Topology.Pieces, survey.Holes, edges);
        var slits = survey.Contacts.SlitFaces;
        reader.Notes.Add(slits.Count == 0 ? note : $"{note} Of that, {Length(slits)} lines slits of zero width.");
    }

    private void WarnOfSeams()
    {
        var contacts = survey.Contacts;
        if ((contacts.HangingNode ?? contacts.DoubledNode) is { } seam)
        {
            string how = contacts.HangingNode is null ? "with doubled nodes" : "along edges whose nodes do not match";
            reader.Warnings.Add(
                $"the mesh is in {Topology.Pieces} pieces, which touch {how} near {Place(seam)} "
                    + $"but are not joined, so they are solved as separate films. {JoinSurfaces}."
            );
        }
    }

    private void WarnOfHeldOpenings()
    {
        RimEdge[] held = [.. survey.Openings.Where(edge => !named.ContainsKey(edge.Key))];
        if (model.Edges == EdgeCondition.Free || held.Length == 0)
        {
            return;
        }

        string condition = Names.Of(model.Edges);
        reader.Warnings.Add(
            $"a notch, slit or hole is {condition} only by default, so the substrate holds its faces "
                + $"and it cannot open: {Length(held)} of edge, as near {Place(Topology.Middle(held[0]))}. "
                + $"Put those edges in a physical curve and set it to \"free\" in [edges] (or to \"{condition}\", if that "
                + $"is meant), or set {words.Section}.edges = \"free\" and name the edges that are held."
        );
    }

    private void WarnOfLoosePieces()
    {
        if (model.Lambda <= ModelKeys.LongestHoldingLambda)
        {
            return;
        }

        var loose = Topology
            .Rim.GroupBy(Topology.Piece)
            .Where(piece => piece.All(edge => Condition(edge) == EdgeCondition.Free))
            .ToList();
        if (loose.Count > 0)
        {
            string others = loose.Count > 1 ? $" (and {loose.Count - 1} more like it)" : "";
            string piece = $"the piece at {Place(Topology.Middle(loose[0].First()))}{others}";
            reader.Warnings.Add(MeshWording.Unheld(Topology.Pieces == 1 ? "the film" : piece));
        }
    }

    private void WarnOfUnusedRegions()
    {
        // A surface is listed under its number and under its name, with one array for both.
        string[] surfaces =
        [
            .. survey
                .Mesh.Regions.GroupBy(region => region.Value, region => region.Key)
                .Select(names => names.OrderBy(name => name.All(char.IsAsciiDigit)).First()),
        ];
        if (surfaces.Length > 1 && reader.KeysUnder("regions").Length == 0)
        {
            reader.Warnings.Add(
                $"the mesh's {surfaces.Length} physical surfaces ({string.Join(", ", surfaces)}) are "
                    + "not used: all are the same film. [regions.NAME] gives one its own toughness, thickness or bond."
            );
        }
    }
}
