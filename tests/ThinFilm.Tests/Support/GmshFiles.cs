using System.Text;
using ThinFilm.Hpc;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Tests.Support;

/// <summary>Small mesh files, written by Gmsh or by hand, and what the reader says of them.</summary>
internal static class GmshFiles
{
    public const string Square = """
        Point(1) = {0, 0, 0, 0.4}; Point(2) = {1, 0, 0, 0.4}; Point(3) = {1, 1, 0, 0.4}; Point(4) = {0, 1, 0, 0.4};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
        Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
        Physical Curve("Grips", 1) = {2, -4};

        """;

    public const string WithSurface = Square + "Physical Surface(\"film\") = {1};\n";
    public const string UnitNodes = "1 0 0 0;2 1 0 0;3 1 1 0;4 0 1 0";
    public const string UnitCells = "1 2 2 1 1 1 2 3;2 2 2 1 1 1 3 4";

    public static double[] Areas(Triangulation mesh)
    {
        var whole = new WholeMesh(2, 3, mesh.Points, mesh.Triangles, []);
        return [.. Enumerable.Range(0, whole.CellCount).Select(whole.SignedMeasure)];
    }

    // One run of Gmsh saves many forms, since starting it takes longer than meshing.
    public static void Save(Scratch scratch, string geometry, (string Name, string Commands)[] forms)
    {
        List<string> script = [geometry, "Mesh 2;"];
        foreach ((string name, string commands) in forms)
        {
            script.Add(commands);
            foreach ((string version, int binary) in new[] { ("2.2", 0), ("2.2", 1), ("4.1", 0), ("4.1", 1) })
            {
                script.Add($"Mesh.MshFileVersion = {version}; Mesh.Binary = {binary};");
                script.Add($"Save \"{name}-{version}-{binary}.msh\";");
            }
        }

        Command.Run("gmsh", scratch.Write("film.geo", string.Join('\n', script) + "\n"), "-").Expect(0);
    }

    public static byte[] Meshed(string geometry, params string[] options)
    {
        using var scratch = new Scratch();
        string file = scratch.PathOf("film.msh");
        Command.Run("gmsh", [scratch.Write("film.geo", geometry), .. options, "-o", file]).Expect(0);
        return File.ReadAllBytes(file);
    }

    /// <summary>A text file of version 2.2, from rows that are parted by semicolons.</summary>
    public static byte[] Version2(string nodes, string elements)
    {
        static string Section(string name, string rows) =>
            $"${name}\n{rows.Split(';').Length}\n{rows.Replace(';', '\n')}\n$End{name}\n";
        return Encoding.UTF8.GetBytes(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + Section("Nodes", nodes) + Section("Elements", elements)
        );
    }

    public static byte[] Bytes(object value, bool bigEndian)
    {
        byte[] bytes = value switch
        {
            int integer => BitConverter.GetBytes(integer),
            ulong size => BitConverter.GetBytes(size),
            double real => BitConverter.GetBytes(real),
            _ => Encoding.UTF8.GetBytes((string)value),
        };
        if (value is not string && bigEndian == BitConverter.IsLittleEndian)
        {
            Array.Reverse(bytes);
        }

        return bytes;
    }

    public static Triangulation Read(string path) => GmshFile.Read(path, File.ReadAllBytes(path));

    public static string Refusal(byte[] bytes, string name = "film.msh") =>
        Assert.Throws<InputException>(() => GmshFile.Read(name, bytes))!.Message;
}
