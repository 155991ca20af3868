namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>Version 4.1 of the format. Elements come in blocks, with the groups of the block's entity.</summary>
internal sealed class MshVersion4(MshCursor cursor, MshContent content) : IMshVersion
{
    private const int Dimensions = 4;

    private readonly Dictionary<(int Dimension, int Tag), Entity> entities = [];
    private readonly HashSet<int> ghostSurfaces = [];
    private readonly HashSet<int> partitionsWithCells = [];
    private readonly SortedSet<int> surfacesWithoutCells = [];
    private ulong partitionCount;
    private bool hasElements;
    private int onUnlistedEntities;

    public bool ReadSection(string name)
    {
        switch (name)
        {
            case "Entities":
                ReadEntities(partitioned: false);
                return true;
            case "PartitionedEntities":
                ReadPartitions();
                return true;
            case "Nodes":
                ReadBlocks(ReadNodeBlock);
                return true;
            case "Elements":
                hasElements = true;
                ReadBlocks(ReadElementBlock);
                return true;
            default:
                return false;
        }
    }

    public void Finish()
    {
        if (partitionCount > 1 && partitionsWithCells.Count == 1)
        {
            throw cursor.Fault(
                $"holds only partition {partitionsWithCells.Single()} of {partitionCount}; {MshContent.SaveItWhole}"
            );
        }

        if (surfacesWithoutCells.Count > 0)
        {
            content.Warnings.Add(
                $"the mesh file has no cells for {Phrases.Count(surfacesWithoutCells.Count, "surface")} of its "
                    + $"geometry ({Phrases.List(surfacesWithoutCells.Select(tag => $"{tag}"))}), so there is no film "
                    + "there; once there are physical groups, Gmsh saves only the surfaces that are in one."
            );
        }

        if (onUnlistedEntities > 0)
        {
            content.Warnings.Add(
                "the $Entities of the mesh file omit the curve or surface of "
                    + $"{Phrases.Count(onUnlistedEntities, "element")}, so its physical groups may be incomplete."
            );
        }
    }

    private void ReadPartitions()
    {
        partitionCount = cursor.Size();
        int ghosts = cursor.Count();
        for (int k = 0; k < ghosts; k++)
        {
            ghostSurfaces.Add(cursor.Integer());
            _ = cursor.Integer(); // its partition
        }

        ReadEntities(partitioned: true);
    }

    private void ReadEntities(bool partitioned)
    {
        if (hasElements)
        {
            throw cursor.Damaged("the section must come before $Elements");
        }

        int[] counts = [cursor.Count(), cursor.Count(), cursor.Count(), cursor.Count()];
        for (int dimension = 0; dimension < Dimensions; dimension++)
        {
            for (int k = 0; k < counts[dimension]; k++)
            {
                int tag = cursor.Integer();
                entities[(dimension, tag)] = partitioned ? ReadPart(dimension) : ReadWhole(dimension, tag);
            }
        }
    }

    private Entity ReadWhole(int dimension, int tag)
    {
        if (dimension == 2)
        {
            surfacesWithoutCells.Add(tag);
        }

        return new Entity(ReadGroups(dimension), tag, [], IsSeam: false);
    }

    private Entity ReadPart(int dimension)
    {
        int parentDimension = cursor.Integer();
        int parent = cursor.Integer();
        var partitions = cursor.Integers(cursor.Count());
        int[] groups = ReadGroups(dimension);
        int[] inherited = entities.GetValueOrDefault((parentDimension, parent))?.Groups ?? [];
        return new Entity([.. groups.Union(inherited)], parent, partitions, IsSeam: parentDimension != dimension);
    }

    /// <summary>Reads the rest of an entity: its place or box, its physical tags, and what bounds it.</summary>
    private int[] ReadGroups(int dimension)
    {
        cursor.SkipReals(dimension == 0 ? 3 : 6);
        var tags = cursor.Integers(cursor.Count());
        if (dimension > 0)
        {
            _ = cursor.Integers(cursor.Count());
        }

        return [.. tags.Select(tag => MshContent.GroupOf(tag, cursor)).Distinct()];
    }

    /// <param name="readBlock">Returns how many entries it read.</param>
    private void ReadBlocks(Func<int> readBlock)
    {
        int blocks = cursor.Count();
        int announced = cursor.Count();
        _ = cursor.Size(); // the least tag
        _ = cursor.Size(); // the greatest tag
        int found = 0;
        for (int k = 0; k < blocks; k++)
        {
            found += readBlock();
        }

        if (found != announced)
        {
            throw cursor.Damaged($"it announces {announced} entries, but has {found}");
        }
    }

    private int ReadNodeBlock()
    {
        int dimension = cursor.Integer();
        _ = cursor.Integer(); // the entity
        int parametric = cursor.Integer();
        int count = cursor.Count();
        if (dimension is < 0 or >= Dimensions || parametric is not (0 or 1))
        {
            throw cursor.Damaged("this is not the start of a block of nodes");
        }

        var tags = new List<ulong>();
        while (tags.Count < count)
        {
            tags.Add(cursor.Size());
        }

        foreach (ulong tag in tags)
        {
            content.ReadNode(tag, cursor);
            cursor.SkipReals(parametric * dimension);
            cursor.EndRow();
        }

        return count;
    }

    private int ReadElementBlock()
    {
        int dimension = cursor.Integer();
        int tag = cursor.Integer();
        var type = ElementType.Of(cursor.Integer(), cursor);
        int count = cursor.Count();
        if (dimension != type.Dimension)
        {
            throw cursor.Damaged($"an entity of dimension {dimension} has elements of dimension {type.Dimension}");
        }

        var entity = entities.GetValueOrDefault((dimension, tag));
        bool isGhost = dimension == 2 && ghostSurfaces.Contains(tag);
        bool isKept = !isGhost && entity is not { IsSeam: true };
        Func<ulong> nextTag = cursor.Size;
        for (int k = 0; k < count; k++)
        {
            _ = nextTag();
            var element = content.ReadElement(type, entity?.Groups ?? [], cursor, nextTag);
            if (isKept)
            {
                content.Add(element);
            }
        }

        if (isKept && count > 0)
        {
            Tally(entity, dimension, count);
        }

        return count;
    }

    private void Tally(Entity? entity, int dimension, int count)
    {
        if (entity is null)
        {
            // A file may do without entities altogether, and then has no groups to be incomplete.
            onUnlistedEntities += entities.Count > 0 && dimension > 0 ? count : 0;
        }
        else if (dimension == 2)
        {
            surfacesWithoutCells.Remove(entity.Origin);
            partitionsWithCells.UnionWith(entity.Partitions);
        }
    }

    /// <param name="Origin">Its tag in the geometry, before that was partitioned.</param>
    /// <param name="IsSeam">Whether it only parts two partitions. It then has the groups of what it cuts.</param>
    private sealed record Entity(int[] Groups, int Origin, List<int> Partitions, bool IsSeam);
}
