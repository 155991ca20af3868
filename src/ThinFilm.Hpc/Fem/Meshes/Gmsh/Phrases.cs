namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>Counts and lists in messages about a mesh file.</summary>
internal static class Phrases
{
    // A mosaic can have thousands of surfaces, and a message is one line.
    private const int MostListed = 10;

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public static string Were(int count, string noun) => $"{Count(count, noun)} {(count == 1 ? "was" : "were")}";

    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items.Distinct()];
        string shown = string.Join(", ", all.Take(MostListed));
        return all.Length > MostListed ? $"{shown} and {all.Length - MostListed} more" : shown;
    }
}
