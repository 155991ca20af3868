using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Mechanics.Meshes;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>
/// Numbers the unknowns node by node. Every node has a slot for each field component: film displacement, damage,
/// substrate displacement. A slot's coefficient is a multiple of one unknown, or zero where an edge prescribes it.
/// </summary>
internal sealed class UnknownMap : IDisposable
{
    private readonly FilmMesh mesh;

    public UnknownMap(FilmMesh mesh, bool compliant)
    {
        this.mesh = mesh;
        Components = (mesh.Dimension * (compliant ? 2 : 1)) + 1;
        Unknown = new int[mesh.Nodes.Extended * Components];
        Multiple = new double[Unknown.Length];
        var edges = EdgeFreedom.Of(mesh.Whole);
        int[] firstOfNode = new int[mesh.Nodes.Extended + 1];
        for (int node = 0; node < mesh.Nodes.Extended; node++)
        {
            firstOfNode[node + 1] = NumberNode(node, firstOfNode[node], edges.GetValueOrDefault(mesh.NodeNumbers[node]));
        }

        int owned = firstOfNode[mesh.Nodes.Owned];
        int offset = mesh.Nodes.Ranks.SumBefore(owned);
        double[] globalFirst = [.. mesh.Nodes.Extend([.. firstOfNode.Take(mesh.Nodes.Owned).Select(first => (double)first + offset)])];
        var ghosts = Enumerable.Range(mesh.Nodes.Owned, mesh.Nodes.Extended - mesh.Nodes.Owned)
            .SelectMany(node => Enumerable.Range((int)globalFirst[node], firstOfNode[node + 1] - firstOfNode[node]));
        Layout = new Layout(mesh.Nodes.Ranks, owned, [.. ghosts]);
    }

    public Layout Layout { get; }

    public int Components { get; }

    public int DamageComponent => mesh.Dimension;

    /// <summary>For each slot, its unknown in the extended vector, or −1.</summary>
    public int[] Unknown { get; }

    public double[] Multiple { get; }

    /// <summary>The slot of a cell's coefficient, counted in the kernels' order.</summary>
    public int Slot(int cell, int coefficient) =>
        (mesh.Cell(cell)[coefficient % mesh.NodesPerCell] * Components) + (coefficient / mesh.NodesPerCell);

    /// <summary>Fills the slots of every node, ghosts included.</summary>
    public void Spread(ReadOnlySpan<double> x, Span<double> slots)
    {
        var extended = Layout.Extend(x);
        int[] unknown = Unknown;
        double[] multiple = Multiple;
        for (int slot = 0; slot < unknown.Length; slot++)
        {
            slots[slot] = unknown[slot] < 0 ? 0 : multiple[slot] * extended[unknown[slot]];
        }
    }

    /// <summary>The transpose of Spread on the owned nodes, and also its inverse.</summary>
    public void Collect(ReadOnlySpan<double> slots, Span<double> x)
    {
        int[] unknown = Unknown;
        double[] multiple = Multiple;
        x.Clear();
        for (int slot = 0, end = mesh.Nodes.Owned * Components; slot < end; slot++)
        {
            if (unknown[slot] >= 0)
            {
                x[unknown[slot]] += multiple[slot] * slots[slot];
            }
        }
    }

    public void Dispose() => Layout.Dispose();

    private int NumberNode(int node, int next, EdgeFreedom? edge)
    {
        int first = node * Components;
        next = NumberField(first, mesh.Dimension, edge?.Film, next);
        next = NumberField(first + DamageComponent, 1, null, next);
        return NumberField(first + DamageComponent + 1, Components - DamageComponent - 1, edge?.Substrate, next);
    }

    /// <param name="tangent">Null for a free field, empty for a fixed one, else the one direction in which it moves.</param>
    private int NumberField(int firstSlot, int slots, double[]? tangent, int next)
    {
        for (int k = 0; k < slots; k++)
        {
            Multiple[firstSlot + k] = tangent is [_, ..] ? tangent[k] : 1;
            Unknown[firstSlot + k] = tangent is null ? next + k : tangent is [] || tangent[k] == 0 ? -1 : next;
        }

        return next + Math.Min(slots, tangent is null ? slots : tangent.Length / 2);
    }
}
