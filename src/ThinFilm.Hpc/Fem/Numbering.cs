using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem;

/// <summary>
/// Numbers the unknowns node by node. Every node has a slot for each component of each field, in the order of the fields.
/// A slot's coefficient is a multiple of one unknown, or zero where a constraint holds it.
/// </summary>
internal sealed class Numbering : IDisposable
{
    public const int NoUnknown = -1;

    private readonly MeshPart mesh;

    /// <summary>The slots, in stretches that can be copied whole.</summary>
    private readonly Run[] runs;

    public Numbering(MeshPart mesh, IReadOnlyList<Field> fields)
    {
        this.mesh = mesh;
        Fields = fields;
        Components = fields.Sum(field => field.Components);
        Unknown = new int[mesh.Nodes.Extended * Components];
        Multiple = new double[Unknown.Length];
        int[] firstOfNode = new int[mesh.Nodes.Extended + 1];
        for (int node = 0; node < mesh.Nodes.Extended; node++)
        {
            firstOfNode[node + 1] = NumberNode(node, firstOfNode[node]);
        }

        Layout = LayOut(firstOfNode);
        runs = FindRuns();
    }

    public IReadOnlyList<Field> Fields { get; }

    public Layout Layout { get; }

    /// <summary>The slots at a node.</summary>
    public int Components { get; }

    /// <summary>For each slot, its unknown in the extended vector, or NoUnknown.</summary>
    public int[] Unknown { get; }

    public double[] Multiple { get; }

    /// <summary>The place of a field's first component among the slots of a node.</summary>
    public int FirstComponent(Field field)
    {
        var earlier = Fields.TakeWhile(other => !ReferenceEquals(other, field)).ToList();
        return earlier.Count < Fields.Count
            ? earlier.Sum(other => other.Components)
            : throw new ArgumentException($"the field {field.Name} is used, but was not declared", nameof(field));
    }

    /// <summary>The slot of a cell's coefficient. Those are counted component by component, and node by node within each.</summary>
    public int Slot(int cell, int coefficient)
    {
        (int component, int node) = Math.DivRem(coefficient, mesh.NodesPerCell);
        return (mesh.Cell(cell)[node] * Components) + component;
    }

    /// <summary>Couples every two unknowns that share a cell.</summary>
    public SparsityPattern CreatePattern()
    {
        int cellSize = mesh.NodesPerCell * Components;
        int[] cellUnknowns = new int[mesh.CellCount * cellSize];
        for (int k = 0; k < cellUnknowns.Length; k++)
        {
            cellUnknowns[k] = Unknown[Slot(k / cellSize, k % cellSize)];
        }

        return SparsityPattern.FromGroups(Layout, cellUnknowns, cellSize);
    }

    /// <summary>Fills the slots of every node, ghosts included.</summary>
    public void Spread(ReadOnlySpan<double> x, Span<double> slots)
    {
        var extended = Layout.Extend(x);
        foreach (var (slot, unknown, length, multiple) in runs)
        {
            if (length > 1)
            {
                extended.Slice(unknown, length).CopyTo(slots[slot..]);
            }
            else
            {
                slots[slot] = unknown == NoUnknown ? 0 : multiple * extended[unknown];
            }
        }
    }

    /// <summary>The transpose of Spread on the owned nodes, and also its inverse.</summary>
    public void Collect(ReadOnlySpan<double> slots, Span<double> x)
    {
        int filled = 0;
        foreach (var (slot, unknown, length, multiple) in runs)
        {
            if (unknown == NoUnknown || unknown >= Layout.Owned)
            {
                continue;
            }

            if (length > 1)
            {
                slots.Slice(slot, length).CopyTo(x[unknown..]);
            }
            else
            {
                x[unknown] = (unknown < filled ? x[unknown] : 0) + (multiple * slots[slot]);
            }

            filled = unknown + length;
        }
    }

    /// <summary>Collective. The slots of every node of the whole mesh, in its order, from each rank's own.</summary>
    public double[] Gather(double[] slots) => mesh.Gather(slots, Components);

    /// <summary>Collective. The coefficients of every node, in the whole mesh's order.</summary>
    public double[] Coefficients(double[] x) => Gather(SlotsOf(x));

    /// <summary>Undoes Coefficients, on any number of ranks.</summary>
    public double[] Restore(double[] coefficients) => UnknownsOf(mesh.Scatter(coefficients, Components));

    /// <summary>Restore(Coefficients(x)), without gathering the whole.</summary>
    public double[] AsRestored(double[] x) => UnknownsOf(SlotsOf(x));

    public void Dispose() => Layout.Dispose();

    private double[] SlotsOf(double[] x)
    {
        double[] slots = new double[Unknown.Length];
        Spread(x, slots);
        return slots;
    }

    private double[] UnknownsOf(double[] slots)
    {
        double[] x = Layout.NewVector();
        Collect(slots, x);
        return x;
    }

    /// <summary>Returns the number of the first unknown after this node's.</summary>
    private int NumberNode(int node, int next)
    {
        int slot = node * Components;
        foreach (var field in Fields)
        {
            var constraint = field.Constraints.GetValueOrDefault(mesh.NodeNumbers[node], Constraint.Free);
            for (int component = 0; component < field.Components; component++, slot++)
            {
                var follows = constraint.Of(component);
                Unknown[slot] = next + follows?.Unknown ?? NoUnknown;
                Multiple[slot] = follows?.Factor ?? 0;
            }

            next += constraint.Unknowns(field.Components);
        }

        return next;
    }

    private Run[] FindRuns()
    {
        bool IsItsUnknown(int slot) =>
            Multiple[slot] == 1
            && (slot == 0 || Unknown[slot - 1] != Unknown[slot])
            && (slot + 1 == Unknown.Length || Unknown[slot + 1] != Unknown[slot]);
        var found = new List<Run>();
        for (int first = 0, end = 1; first < Unknown.Length; first = end++)
        {
            while (end < Unknown.Length && Unknown[end] != Layout.Owned && IsItsUnknown(first) && IsItsUnknown(end))
            {
                end++;
            }

            found.Add(new Run(first, Unknown[first], end - first, Multiple[first]));
        }

        return [.. found];
    }

    // A ghost node's unknowns follow each other on its owner too, so the number of the first is all that must travel.
    private Layout LayOut(int[] firstOfNode)
    {
        var nodes = mesh.Nodes;
        int owned = firstOfNode[nodes.Owned];
        int offset = nodes.Ranks.SumBefore(owned);
        double[] globalFirst =
        [
            .. nodes.Extend([.. firstOfNode.Take(nodes.Owned).Select(first => (double)first + offset)]),
        ];
        var ghosts = Enumerable
            .Range(nodes.Owned, nodes.Extended - nodes.Owned)
            .SelectMany(node => Enumerable.Range((int)globalFirst[node], firstOfNode[node + 1] - firstOfNode[node]));
        return new Layout(nodes.Ranks, owned, [.. ghosts]);
    }

    /// <summary>Slots that are the unknowns themselves, all owned or all ghosts; or a single slot of any kind.</summary>
    private readonly record struct Run(int Slot, int Unknown, int Length, double Multiple);
}
