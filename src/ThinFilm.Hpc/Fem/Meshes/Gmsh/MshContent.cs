namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>A point, line or cell of a file.</summary>
/// <param name="Corners">Places in the file's list of nodes.</param>
/// <param name="Groups">The numbers of its physical groups, without their signs.</param>
/// <param name="IsOfHigherOrder">Whether it has more nodes than corners.</param>
internal readonly record struct MshElement(int[] Corners, int[] Groups, bool IsOfHigherOrder);

/// <summary>What an MSH file says, in the file's order, whatever its version and encoding.</summary>
internal sealed class MshContent
{
    public const string SaveItWhole = "save the mesh as one file, without -part_split";

    private readonly Dictionary<ulong, int> placeOfTag = [];

    public List<(double X, double Y, double Z)> Nodes { get; } = [];

    public List<MshElement> Points { get; } = [];

    public List<MshElement> Lines { get; } = [];

    public List<MshElement> Cells { get; } = [];

    public List<(int Dimension, int Group, string Name)> Names { get; } = [];

    /// <summary>What the file holds that has no effect here, as the user should be told it.</summary>
    public List<string> Ignored { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>The sign of a physical tag only says which way the entity runs within the group.</summary>
    public static int GroupOf(int tag, MshCursor cursor) =>
        tag == int.MinValue ? throw cursor.Damaged($"{tag} cannot be a physical tag") : Math.Abs(tag);

    /// <summary>Reads a node's three coordinates.</summary>
    public void ReadNode(ulong tag, MshCursor cursor)
    {
        var node = (cursor.Real(), cursor.Real(), cursor.Real());
        if (placeOfTag.TryAdd(tag, Nodes.Count))
        {
            Nodes.Add(node);
        }
        else if (Nodes[placeOfTag[tag]] != node)
        {
            throw cursor.Damaged($"node {tag} is defined twice, in different places");
        }
    }

    /// <summary>Reads an element's nodes, which end its row.</summary>
    public MshElement ReadElement(ElementType type, int[] groups, MshCursor cursor, Func<ulong> nextTag)
    {
        int[] corners = new int[type.Corners];
        for (int k = 0; k < type.Nodes; k++)
        {
            ulong tag = nextTag();
            if (!placeOfTag.TryGetValue(tag, out int place))
            {
                throw cursor.Damaged($"an element uses node {tag}, which the file does not define");
            }

            if (k < corners.Length)
            {
                corners[k] = place;
            }
        }

        cursor.EndRow();
        return new MshElement(corners, groups, type.Nodes > type.Corners);
    }

    public void Add(MshElement element)
    {
        var list = element.Corners.Length switch
        {
            1 => Points,
            2 => Lines,
            _ => Cells,
        };
        list.Add(element);
    }
}
