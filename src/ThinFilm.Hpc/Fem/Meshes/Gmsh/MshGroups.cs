namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>The physical curves and surfaces of a file, under their numbers and their names.</summary>
internal sealed class MshGroups
{
    private const int Curve = 1;
    private const int Surface = 2;

    private readonly MshContent content;

    public MshGroups(MshContent content, MshTriangles mesh)
    {
        this.content = content;
        Curves = WithNames(Curve, EdgesByNumber(mesh));
        Surfaces = WithNames(Surface, mesh.Regions.ToDictionary(pair => pair.Key, pair => pair.Value.ToArray()));
        if (Lost.Count > 0)
        {
            Warnings.Add(
                $"the mesh file names groups that have no members in the film: {Phrases.List(Lost)}. "
                    + "All members are lost in version 2.2 with -save_all, and in version 4.1 without $Entities."
            );
        }
    }

    public Dictionary<string, List<(int, int)>> Curves { get; }

    public Dictionary<string, int[]> Surfaces { get; }

    /// <summary>Names that have no members.</summary>
    public List<string> Lost { get; } = [];

    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>A group's name, or failing that its number.</summary>
    public static string Label(MshContent content, int dimension, int group) =>
        content.Names.Find(name => name.Dimension == dimension && name.Group == group).Name ?? $"{group}";

    private Dictionary<int, List<(int, int)>> EdgesByNumber(MshTriangles mesh)
    {
        var members = new List<(int Group, (int, int) Edge)>();
        var strays = new List<MshElement>();
        foreach (var line in content.Lines)
        {
            if (mesh.EdgeOf(line) is { } edge)
            {
                members.AddRange(line.Groups.Select(group => (group, edge)));
            }
            else
            {
                strays.Add(line);
            }
        }

        ReportStrays(strays);
        return members
            .Distinct()
            .GroupBy(member => member.Group, member => member.Edge)
            .OrderBy(edges => edges.Key)
            .ToDictionary(edges => edges.Key, edges => edges.ToList());
    }

    private void ReportStrays(List<MshElement> strays)
    {
        int count = strays.DistinctBy(line => MshTriangles.Identity(line.Corners)).Count();
        if (count > 0)
        {
            Notes.Add($"In the mesh file, {Phrases.Were(count, "line")} no edge of any cell, and left out.");
        }

        int[] groups = [.. strays.SelectMany(line => line.Groups).Distinct()];
        if (groups.Length > 0)
        {
            Warnings.Add(
                "lines that are no edge of any cell are left out of these physical curves: "
                    + $"{Phrases.List(groups.Select(group => Label(content, Curve, group)))}. "
                    + "A curve inside a surface must be embedded, as with Curve{5} In Surface{1}."
            );
        }
    }

    private Dictionary<string, T> WithNames<T>(int dimension, Dictionary<int, T> byNumber)
        where T : class
    {
        string kind = dimension == Curve ? "curve" : "surface";
        var groups = byNumber.ToDictionary(pair => $"{pair.Key}", pair => pair.Value);
        var names = content.Names.Where(name => name.Dimension == dimension);
        foreach (var bearers in names.GroupBy(name => name.Name, name => name.Group))
        {
            string name = bearers.Key;
            int[] numbers = [.. bearers.Distinct().Where(byNumber.ContainsKey)];
            if (numbers.Length == 0)
            {
                Lose(name);
                continue;
            }

            if (numbers.Length > 1)
            {
                Warnings.Add(
                    $"the physical {kind}s {string.Join(" and ", numbers)} are each named \"{name}\", "
                        + "capitals aside, so they go only by their numbers."
                );
                continue;
            }

            var members = byNumber[numbers[0]];
            if (groups.GetValueOrDefault(name, members) != members)
            {
                Warnings.Add(
                    $"\"{name}\" is the name of physical {kind} {numbers[0]} and the number of another; "
                        + "it is taken as the name."
                );
            }

            groups[name] = members;
        }

        return groups;
    }

    private void Lose(string name)
    {
        if (!Lost.Contains(name))
        {
            Lost.Add(name);
        }
    }
}
