using System.Text;
using System.Text.RegularExpressions;
using ThinFilm.Interop;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Fem.Meshes;

/// <summary>Gmsh meshes, versions 2.2 and 4.1, text or binary. DMPlex reads them; this checks what it would trust.</summary>
internal static partial class GmshFile
{
    private const int HeadBytes = 1 << 20;
    private const string MakeTriangles = "mesh the film with linear triangles, as with gmsh -2 -order 1 and no Recombine";

    /// <param name="bytes">The file's content; for a text file, as plain UTF-8 with Unix line ends.</param>
    public static Triangulation Read(string path, byte[] bytes)
    {
        string head = Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, HeadBytes));
        Exception Fault(string message) => new InputException($"{path}: {message}");
        if (Format().Match(head) is not { Success: true } format || format.Groups[1].Value is not ("2.2" or "4.1"))
        {
            throw Fault("is not a Gmsh mesh of version 2.2 or 4.1; save it with gmsh -format msh41");
        }

        if (bytes.AsSpan().IndexOf("$EndElements"u8) < 0)
        {
            throw Fault(bytes.AsSpan().IndexOf("$Elements"u8) < 0 && head.TrimEnd().Split('\n')[^1].StartsWith("$End", StringComparison.Ordinal)
                ? $"has no cells; {MakeTriangles}"
                : "is cut short: it has no $EndElements");
        }

        RefuseImpossibleCounts(bytes, isText: format.Groups[1].Value == "2.2" || format.Groups[2].Value == "0", Fault);
        if (format.Groups[2].Value == "0" && UndefinedNode(Encoding.UTF8.GetString(bytes), legacy: format.Groups[1].Value == "2.2") is { } node)
        {
            throw Fault($"is damaged: a cell uses node {node}, which the file does not define");
        }

        var mesh = ReadWithPlex(bytes, Fault);
        if (mesh.Dimension != 2 || mesh.Triangles.Length == 0)
        {
            throw Fault(mesh.Dimension == 3 ? $"has unsupported three-dimensional cells; {MakeTriangles}"
                : "has no cells of two dimensions; mesh it with gmsh -2, and if it has physical groups, put the surface in one too");
        }

        // Version 2.2 repeats a triangle for each physical surface that it is in.
        int[] triangles = [.. mesh.Triangles.Chunk(3).DistinctBy(cell => (cell.Min(), cell.Max(), cell.Sum())).SelectMany(cell => cell)];
        var triangulation = new Triangulation([.. mesh.Points.Where((_, k) => k % 3 < 2)], triangles, Groups(mesh, head));
        CheckGeometry(triangulation, [.. mesh.Points.Where((_, k) => k % 3 == 2)], Fault);
        return triangulation;
    }

    // DMPlex allocates whatever a section's first line announces.
    private static void RefuseImpossibleCounts(byte[] bytes, bool isText, Func<string, Exception> fault)
    {
        foreach (string section in new[] { "$Nodes\n", "$Elements\n" })
        {
            int start = bytes.AsSpan().IndexOf(Encoding.ASCII.GetBytes(section)) is >= 0 and int found ? found + section.Length : throw fault($"has no {section.Trim()} section");
            var header = bytes.AsSpan(start, Math.Min(128, bytes.Length - start));
            double[] counts = isText
                ? [.. Encoding.ASCII.GetString(header).Split('\n')[0].Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => ulong.TryParse(word, out ulong count) ? count : double.MaxValue)]
                : [.. System.Runtime.InteropServices.MemoryMarshal.Cast<byte, ulong>(header).ToArray().Take(4).Select(count => (double)count)];
            if (counts.Length == 0 || counts.Take(2).Any(count => count > bytes.Length) || counts.Any(count => count > int.MaxValue / 8))
            {
                throw fault($"is damaged: its {section.Trim()} section announces more than the file can hold");
            }

            if (counts[Math.Min(1, counts.Length - 1)] == 0)
            {
                throw fault($"has no cells; {MakeTriangles}");
            }
        }
    }

    // DMPlex would read out of bounds. Only text files are checked, as only they get edited by hand.
    private static string? UndefinedNode(string text, bool legacy)
    {
        IEnumerable<string[]> Rows(string section) => text[text.IndexOf($"${section}\n", StringComparison.Ordinal)..].Split('\n').Skip(2)
            .Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)).Where(row => row.Length > 0).TakeWhile(row => row[0][0] != '$');
        var defined = Rows("Nodes").Where(row => legacy || row.Length == 1).Select(row => row[0]).ToHashSet();
        int leftInBlock = 0;
        foreach (string[] row in Rows("Elements"))
        {
            if (!legacy && leftInBlock-- == 0)
            {
                _ = int.TryParse(row[^1], out leftInBlock);
            }
            else if (row.Skip(!legacy ? 1 : int.TryParse(row.ElementAtOrDefault(2), out int tags) ? 3 + tags : 3).FirstOrDefault(node => !defined.Contains(node)) is { } node)
            {
                return node;
            }
        }

        return null;
    }

    private static GmshMesh ReadWithPlex(byte[] bytes, Func<string, Exception> fault)
    {
        NativeRuntime.Start();
        string copy = Path.GetTempFileName();
        try
        {
            File.WriteAllBytes(copy, bytes);
            return Plex.ReadGmsh(copy);
        }
        catch (NativeException error)
        {
            throw fault($"is unsupported or damaged; {MakeTriangles} ({error.Message})");
        }
        finally
        {
            File.Delete(copy);
        }
    }

    /// <summary>Each physical curve goes by its number, and by its name if it has one.</summary>
    private static Dictionary<string, List<(int, int)>> Groups(GmshMesh mesh, string head)
    {
        var groups = mesh.TaggedEdges.Chunk(3).GroupBy(edge => $"{edge[2]}").ToDictionary(group => group.Key, group => group.Select(edge => Triangulation.Edge(edge[0], edge[1])).ToList());
        foreach (Match name in CurveName().Matches(head))
        {
            if (groups.TryGetValue(name.Groups[1].Value, out var edges))
            {
                groups[name.Groups[2].Value.Trim().ToLowerInvariant()] = edges;
            }
        }

        return groups;
    }

    private static void CheckGeometry(Triangulation triangulation, double[] heights, Func<string, Exception> fault)
    {
        var mesh = new WholeMesh(2, 3, triangulation.Points, triangulation.Triangles, []);
        double[] areas = [.. Enumerable.Range(0, mesh.CellCount).Select(mesh.SignedMeasure)];
        double total = areas.Sum(Math.Abs);
        if (!double.IsFinite(total) || !(heights.Max() - heights.Min() <= 1e-8 * Math.Sqrt(total)))
        {
            throw fault("does not lie in a plane z = constant, or has a coordinate that is not a number");
        }

        // A surface seen from below runs clockwise throughout, and is sound.
        double orientation = areas.Sum() < 0 ? -1 : 1;
        if (Array.FindIndex(areas, area => orientation * area <= 1e-12 * total / areas.Length) is >= 0 and int cell)
        {
            throw fault($"has {(Math.Abs(areas[cell]) <= 1e-12 * total / areas.Length ? "a degenerate" : "an inverted")} cell near ({mesh.Centre(cell)[0]:g4}, {mesh.Centre(cell)[1]:g4}); "
                + "mesh it again, with all its surfaces oriented alike (Gmsh's ReverseMesh turns one over)");
        }
    }

    [GeneratedRegex(@"^\s*\$MeshFormat\s+(\S+)\s+([01])\s")]
    private static partial Regex Format();

    [GeneratedRegex("^1 +([0-9]+) +\"([^\"]*)\"", RegexOptions.Multiline)]
    private static partial Regex CurveName();
}
