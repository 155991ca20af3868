using System.Runtime.InteropServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>A rank's cells in batches, one cell to a lane. Every table has the lane varying fastest.</summary>
internal sealed unsafe class CellBatches<TElement, T>
    where TElement : struct, IElement
    where T : unmanaged, ILanes<T>
{
    private readonly MeshPart mesh;

    public CellBatches(MeshPart mesh, Numbering numbering)
    {
        this.mesh = mesh;
        Count = (mesh.CellCount + T.Count - 1) / T.Count;
        Coefficients = TElement.Nodes * numbering.Components;

        // A cell on several ranks counts on the one that owns its first node.
        Shares = ByBatch(cell => mesh.Cell(cell)[0] < mesh.Nodes.Owned ? 1 : 0);
        Geometry = Describe();
        Slots = ListSlots(numbering);
    }

    public int Count { get; }

    /// <summary>Of one cell.</summary>
    public int Coefficients { get; }

    /// <summary>Whether each cell's energy counts on this rank, as 1 or 0.</summary>
    public T[] Shares { get; }

    public AlignedLanes<T> Geometry { get; }

    /// <summary>By batch and coefficient.</summary>
    public int[] Slots { get; }

    /// <summary>Two sets of batches that have no node in common, and those that lie between them.</summary>
    public (int[][] Halves, int[] Between) Split()
    {
        int half = Count / 2;
        bool[] isInFirst = new bool[mesh.Nodes.Extended];
        bool[] touchesFirst = new bool[Count];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int node in mesh.Cell(cell))
            {
                isInFirst[node] |= cell / T.Count < half;
                touchesFirst[cell / T.Count] |= isInFirst[node];
            }
        }

        var rest = Enumerable.Range(half, Count - half).ToLookup(batch => touchesFirst[batch]);
        return (
            [
                [.. Enumerable.Range(0, half)],
                [.. rest[false]],
            ],
            [.. rest[true]]
        );
    }

    /// <summary>A number for each cell; lanes past the last cell hold zero.</summary>
    public T[] ByBatch(Func<int, double> ofCell)
    {
        var lanes = new T[Count];
        var flat = MemoryMarshal.Cast<T, double>(lanes.AsSpan());
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            flat[cell] = ofCell(cell);
        }

        return lanes;
    }

    // Lanes past the last cell have no size, so all that they add is zero.
    private AlignedLanes<T> Describe()
    {
        Span<double> described = stackalloc double[ShapeLanes<TElement, T>.GeometrySize];
        var all = new AlignedLanes<T>(Count * described.Length);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            (int batch, int lane) = Math.DivRem(cell, T.Count);
            ShapeLanes<TElement, T>.Describe(mesh.Whole, mesh.CellNumbers[cell], described);
            for (int k = 0; k < described.Length; k++)
            {
                ((double*)(all.Start + (batch * described.Length) + k))[lane] = described[k];
            }
        }

        return all;
    }

    // Lanes past the last cell use a spare slot, after all the others.
    private int[] ListSlots(Numbering numbering)
    {
        int[] slots = new int[Count * Coefficients * T.Count];
        Array.Fill(slots, numbering.Unknown.Length);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            (int batch, int lane) = Math.DivRem(cell, T.Count);
            for (int k = 0; k < Coefficients; k++)
            {
                slots[(((batch * Coefficients) + k) * T.Count) + lane] = numbering.Slot(cell, k);
            }
        }

        return slots;
    }
}
