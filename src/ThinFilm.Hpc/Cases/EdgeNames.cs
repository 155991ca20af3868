namespace ThinFilm.Hpc.Cases;

/// <summary>Gives each group of edges one name, where a mesh file gives it both a name and a number.</summary>
internal static class EdgeNames
{
    /// <summary>A group goes by what [edges] calls it, else by its name, else by its number. A line has none.</summary>
    public static List<(string Name, List<(int, int)> Edges)> NamedEdges(this MeshSettings mesh)
    {
        int Preference(string name) =>
            mesh.Conditions.ContainsKey(name) ? 0
            : int.TryParse(name, out _) ? 2
            : 1;
        var groups = mesh.Plane?.Value.Groups ?? [];
        return
        [
            .. groups
                .GroupBy(group => group.Value, group => group.Key)
                .Select(names => (names.MinBy(Preference)!, names.Key)),
        ];
    }
}
