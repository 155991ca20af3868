namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>Walks the sections of a file, as "MSH file format" in Gmsh's reference manual lays them out.</summary>
internal sealed class MshParser(string path, byte[] bytes)
{
    // Anything longer is data that happens to start with a dollar sign.
    private const int LongestHeading = 80;

    // These say nothing about the film, so nobody needs to hear that they are not used.
    private static readonly string[] Bookkeeping = ["Comments", "GhostElements", "Parametrizations"];

    private readonly MshCursor cursor = new(path, bytes);
    private readonly MshContent content = new();
    private IMshVersion? version;
    private string? format;
    private bool hasElements;

    public MshContent Parse()
    {
        while (cursor.SkipBlanks())
        {
            string line = cursor.RestOfLine();
            if (version is null && line is not ("$MeshFormat" or "$Comments"))
            {
                break;
            }

            ReadFrom(line);
        }

        if (version is null)
        {
            throw cursor.Fault(OtherFormats.Describe(path, bytes));
        }

        if (!hasElements)
        {
            throw cursor.Fault("has no cells: it is cut short before $Elements, or was not meshed with gmsh -2");
        }

        version.Finish();
        return content;
    }

    private void ReadFrom(string line)
    {
        if (line is not ['$', .. string name])
        {
            content.Ignored.Add("text between its sections");
            return;
        }

        bool isHeading = !name.Any(char.IsControl) && !name.StartsWith("End", StringComparison.Ordinal);
        if (!isHeading || name.Length > LongestHeading)
        {
            throw cursor.Fault($"is damaged: {MshCursor.Quote(line)} stands where a section should start");
        }

        cursor.Section = name;
        hasElements |= name == "Elements";
        ReadSection(name);
        cursor.EndSection();
    }

    private void ReadSection(string name)
    {
        if (name == "MeshFormat")
        {
            ReadFormat();
        }
        else if (name == "PhysicalNames")
        {
            ReadNames();
        }
        else if (version?.ReadSection(name) != true)
        {
            cursor.SkipSection();
            if (!Bookkeeping.Contains(name))
            {
                content.Ignored.Add(name == "Periodic" ? "$Periodic (no edges are tied to each other)" : $"${name}");
            }
        }
    }

    private void ReadFormat()
    {
        string number = cursor.Word();
        int fileType = cursor.TextInteger();
        int dataSize = cursor.TextInteger();
        _ = cursor.RestOfLine();

        // Gmsh repeats this section when it appends a view to a file.
        format ??= $"{number} {fileType}";
        if (fileType is not (0 or 1) || format != $"{number} {fileType}")
        {
            throw cursor.Damaged("a file must be either text (0) or binary (1), and of one version");
        }

        version ??= number switch
        {
            "2" or "2.0" or "2.1" or "2.2" => new MshVersion2(cursor, content),
            "4.1" => new MshVersion4(cursor, content),
            _ => throw cursor.Fault(OtherFormats.OtherVersion(MshCursor.Quote(number))),
        };
        if (fileType == 0)
        {
            return;
        }

        if (dataSize != sizeof(double))
        {
            throw cursor.Fault($"is binary with numbers of {dataSize} bytes, not 8; save it as text, without -bin");
        }

        cursor.StartBinary();
    }

    // This section is text in binary files too.
    private void ReadNames()
    {
        int count = cursor.TextCount();
        for (int k = 0; k < count; k++)
        {
            int dimension = cursor.TextInteger();
            int group = MshContent.GroupOf(cursor.TextInteger(), cursor);
            string name = cursor.RestOfLine().Trim('"').Trim().ToLowerInvariant();
            if (name != "")
            {
                content.Names.Add((dimension, group, name));
            }
        }
    }
}
