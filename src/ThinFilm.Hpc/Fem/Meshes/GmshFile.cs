using ThinFilm.Hpc.Fem.Meshes.Gmsh;

namespace ThinFilm.Hpc.Fem.Meshes;

/// <summary>Gmsh meshes, versions 2.2 and 4.1, text or binary, as triangles with their physical groups.</summary>
internal static class GmshFile
{
    /// <param name="bytes">The file's content; for a text file, as plain UTF-8 with Unix line ends.</param>
    public static Triangulation Read(string path, byte[] bytes)
    {
        var content = new MshParser(path, bytes).Parse();
        if (content.Cells.Count == 0)
        {
            throw new InputException(
                $"{path}: has no cells of two dimensions; mesh it with gmsh -2, "
                    + "and if it has physical groups, put the surface in one too"
            );
        }

        var mesh = new MshTriangles(path, content);
        var groups = new MshGroups(content, mesh);
        return new Triangulation(mesh.Points, mesh.Triangles, groups.Curves)
        {
            Regions = groups.Surfaces,
            LostGroups = [.. groups.Lost],
            Notes = [.. mesh.Notes, .. groups.Notes],
            Warnings = [.. content.Warnings, .. groups.Warnings, .. WarnOfIgnored(content)],
        };
    }

    private static string[] WarnOfIgnored(MshContent content)
    {
        List<string> ignored = [.. content.Ignored];
        int[] points = [.. content.Points.SelectMany(point => point.Groups).Distinct()];
        if (points.Length > 0)
        {
            var labels = points.Select(group => MshGroups.Label(content, dimension: 0, group));
            ignored.Add($"physical points ({Phrases.List(labels)})");
        }

        return ignored.Count == 0 ? [] : [$"the mesh file holds content that is ignored: {Phrases.List(ignored)}."];
    }
}
