using System.Text;

namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>Says what a file is that cannot be read as a Gmsh mesh, and how to make one of it.</summary>
internal static class OtherFormats
{
    // Room for the comments that a file may start with.
    private const int HeadBytes = 4096;

    public static string OtherVersion(string version) =>
        $"is a Gmsh mesh of version {version}, not 2.2 or 4.1; "
        + "convert it with gmsh old.msh -save -format msh41 -o new.msh";

    public static string Describe(string path, byte[] bytes)
    {
        string head = Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, HeadBytes)).TrimStart();
        string extension = Path.GetExtension(path).ToLowerInvariant();
        bool HasLine(string start) => $"\n{head}".Contains($"\n{start}", StringComparison.OrdinalIgnoreCase);
        if (head == "")
        {
            return "is empty";
        }

        if (HasLine("$NOD\n"))
        {
            return OtherVersion("1");
        }

        if (HasLine("$MeshFormat") || HasLine("$Nodes"))
        {
            return "is damaged: a Gmsh mesh starts with $MeshFormat on a line of its own";
        }

        if (extension == ".inp" || HasLine("*Heading") || HasLine("*Node"))
        {
            return $"is an Abaqus file, not a Gmsh mesh; {Conversion(path, "abaqus")}. Its sets are lost on the way";
        }

        if (extension is ".xdmf" or ".xmf" || head.Contains("<Xdmf", StringComparison.Ordinal))
        {
            return $"is an XDMF file, not a Gmsh mesh; {Conversion(path, "xdmf")}. "
                + "Its groups survive only as cell data named gmsh:physical";
        }

        // Exodus is stored in netCDF, whose classic form starts with these letters.
        if (extension is ".e" or ".exo" or ".ex2" or ".exii" or ".g" or ".gen" || bytes.AsSpan().StartsWith("CDF"u8))
        {
            return $"is an Exodus file, not a Gmsh mesh; with netCDF4 installed, {Conversion(path, "exodus")}. "
                + "Its sets are lost on the way";
        }

        return extension == ".geo"
            ? "is a geometry for Gmsh, not a mesh; mesh it with gmsh -2, and name the .msh file that this writes"
            : "is not a Gmsh mesh of version 2.2 or 4.1: it does not start with $MeshFormat";
    }

    // To 2.2, since meshio writes 4.1 only for meshes with a single type of cell.
    private static string Conversion(string path, string format) =>
        "convert it with python3 -c \"import meshio; "
        + $"meshio.read('{Path.GetFileName(path)}', '{format}').write('converted.msh', 'gmsh22')\"";
}
