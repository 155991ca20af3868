namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>
/// Version 2 of the format. An element's tags are its one physical group, its elementary entity, the number of its
/// partitions, its own partition, and with minus signs those in which it is a ghost. It is repeated for each group.
/// </summary>
internal sealed class MshVersion2(MshCursor cursor, MshContent content) : IMshVersion
{
    private const int PartitionCountAt = 2;
    private const int OwnerAt = 3;

    private readonly Dictionary<int, int[]> groupsOfTag = new() { [0] = [] };
    private readonly HashSet<int> partitionsWithCells = [];
    private readonly List<MshElement> inNoPartition = [];
    private bool hasGhosts;

    public bool ReadSection(string name)
    {
        switch (name)
        {
            case "Nodes":
                ReadNodes(parametric: false);
                return true;
            case "ParametricNodes":
                ReadNodes(parametric: true);
                return true;
            case "Elements":
                ReadElements();
                return true;
            default:
                return false;
        }
    }

    public void Finish()
    {
        // In a partitioned mesh, the points and lines of no partition are the boundaries between partitions.
        // They carry the physical tags of the curve or surface that they cut, which mean other groups to them.
        bool hasSeams = partitionsWithCells.Count > 0 && inNoPartition.Count > 0;
        var outline = hasSeams ? Outline() : null;
        foreach (var element in inNoPartition)
        {
            if (outline is null || IsOn(outline, element))
            {
                content.Add(element);
            }
        }

        if (partitionsWithCells.Count == 1)
        {
            JudgeLonePartition(partitionsWithCells.Single());
        }
    }

    private static bool IsOn(HashSet<(int, int)> outline, MshElement element) =>
        element.Corners is [int from, int to] && outline.Contains(Triangulation.Edge(from, to));

    /// <summary>The sides that belong to one cell only.</summary>
    private HashSet<(int, int)> Outline()
    {
        var open = new HashSet<(int, int)>();
        foreach (int[] corners in content.Cells.Select(cell => cell.Corners).DistinctBy(MshTriangles.Identity))
        {
            for (int k = 0; k < corners.Length; k++)
            {
                var side = Triangulation.Edge(corners[k], corners[(k + 1) % corners.Length]);
                if (!open.Remove(side))
                {
                    open.Add(side);
                }
            }
        }

        return open;
    }

    // This version does not say how many partitions there are, so a first one without ghosts may be the whole.
    private void JudgeLonePartition(int partition)
    {
        if (partition > 1 || hasGhosts)
        {
            throw cursor.Fault($"holds only partition {partition} of a larger mesh; {MshContent.SaveItWhole}");
        }

        content.Warnings.Add(
            $"the mesh file holds only partition {partition}, and may be a part of the film; "
                + $"if so, {MshContent.SaveItWhole}."
        );
    }

    private void ReadNodes(bool parametric)
    {
        int count = ReadCountLine();
        for (int k = 0; k < count; k++)
        {
            content.ReadNode(NextTag(), cursor);
            if (parametric)
            {
                int dimension = cursor.Integer();
                _ = cursor.Integer(); // the entity
                cursor.SkipReals(dimension is 1 or 2 ? dimension : 0);
            }

            cursor.EndRow();
        }
    }

    private void ReadElements()
    {
        int left = ReadCountLine();
        while (left > 0)
        {
            left -= cursor.IsBinary ? ReadBinaryBlock(left) : ReadTextRow();
        }
    }

    /// <returns>How many elements it read.</returns>
    private int ReadTextRow()
    {
        _ = NextTag();
        var type = ElementType.Of(cursor.Integer(), cursor);
        ReadElement(type, cursor.ShortCount());
        return 1;
    }

    /// <returns>How many elements it read.</returns>
    private int ReadBinaryBlock(int left)
    {
        var type = ElementType.Of(cursor.Integer(), cursor);
        int count = cursor.ShortCount();
        int tagCount = cursor.ShortCount();
        if (count > left)
        {
            throw cursor.Damaged("it has more elements than it announces");
        }

        for (int k = 0; k < count; k++)
        {
            _ = NextTag();
            ReadElement(type, tagCount);
        }

        return count;
    }

    private void ReadElement(ElementType type, int tagCount)
    {
        var tags = cursor.Integers(tagCount);
        var element = content.ReadElement(type, Groups(tags.FirstOrDefault()), cursor, NextTag);
        bool isInPartition = tags.Count > OwnerAt && tags[PartitionCountAt] == tags.Count - OwnerAt;
        if (type.Dimension < 2 && !isInPartition)
        {
            inNoPartition.Add(element);
            return;
        }

        content.Add(element);
        if (type.Dimension == 2 && isInPartition && tags[OwnerAt] > 0)
        {
            partitionsWithCells.Add(tags[OwnerAt]);
            hasGhosts |= tags[^1] < 0;
        }
    }

    // Elements of one group share one array.
    private int[] Groups(int tag)
    {
        if (!groupsOfTag.TryGetValue(tag, out int[]? groups))
        {
            groups = [MshContent.GroupOf(tag, cursor)];
            groupsOfTag.Add(tag, groups);
        }

        return groups;
    }

    private int ReadCountLine()
    {
        int count = cursor.TextCount();
        if (cursor.RestOfLine() != "")
        {
            throw cursor.Damaged("in version 2 of the format, the section starts with a single number");
        }

        return count;
    }

    private ulong NextTag() => cursor.IsBinary ? unchecked((uint)cursor.Integer()) : cursor.Size();
}
