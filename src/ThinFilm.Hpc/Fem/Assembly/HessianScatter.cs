using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>
/// Where each entry of each cell's Hessian goes in the sparse matrix, found once. Adding is what limits assembly, so only
/// the upper triangle is added, and the lower is copied from it at the end.
/// </summary>
internal sealed unsafe class HessianScatter
{
    /// <summary>The places, among a cell's blocks, of the entries in its upper triangle.</summary>
    private readonly int[] upper;
    private readonly int[] target;
    private readonly (int To, int From)[] mirrored;

    /// <summary>For each batch, the entries that a sliding edge turns towards its tangent, with their factors.</summary>
    private readonly List<(int Entry, double Factor)>?[] turned;

    /// <param name="blocks">The pairs of components that a cell's matrix has entries for.</param>
    public HessianScatter(
        MeshPart mesh,
        Numbering map,
        SparsityPattern pattern,
        IReadOnlyList<(int Row, int Column)> blocks,
        int lanes
    )
    {
        int nodes = mesh.NodesPerCell;
        int size = nodes * map.Components;
        int batches = (mesh.CellCount + lanes - 1) / lanes;
        (int Row, int Column)[] entries =
        [
            .. from block in blocks
            from a in Enumerable.Range(0, nodes)
            from b in Enumerable.Range(0, nodes)
            select ((block.Row * nodes) + a, (block.Column * nodes) + b),
        ];
        upper = [.. Enumerable.Range(0, entries.Length).Where(place => entries[place].Row <= entries[place].Column)];
        target = new int[checked(batches * upper.Length * lanes)];
        turned = new List<(int, double)>[batches];
        Array.Fill(target, pattern.Entries);
        Span<int> slots = stackalloc int[size];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            (int batch, int lane) = Math.DivRem(cell, lanes);
            for (int k = 0; k < size; k++)
            {
                slots[k] = map.Slot(cell, k);
            }

            for (int k = 0; k < upper.Length; k++)
            {
                (int i, int j) = entries[upper[k]];
                (int first, int second) = (map.Unknown[slots[i]], map.Unknown[slots[j]]);
                if (Math.Min(first, second) is >= 0 and int row && row < pattern.Layout.Owned)
                {
                    // Two slots of one unknown meet on its diagonal, which then gets their entry from both triangles.
                    target[(((batch * upper.Length) + k) * lanes) + lane] = pattern.Find(row, Math.Max(first, second));
                    if (
                        map.Multiple[slots[i]] * map.Multiple[slots[j]] * (i != j && first == second ? 2 : 1)
                        is not 1
                            and var factor
                    )
                    {
                        (turned[batch] ??= []).Add(((upper[k] * lanes) + lane, factor));
                    }
                }
            }
        }

        mirrored = LowerTriangle(pattern);
    }

    /// <summary>Adds the blocks of a batch of cells, of which only the upper triangles are read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<T>(int batch, T* cell, double[] entries)
        where T : unmanaged, ILanes<T>
    {
        fixed (double* values = entries)
        fixed (int* first = &target[batch * upper.Length * T.Count])
        {
            foreach ((int entry, double factor) in CollectionsMarshal.AsSpan(turned[batch]))
            {
                ((double*)cell)[entry] *= factor;
            }

            int* to = first;
            foreach (int place in upper)
            {
                Lanes.AddTo(values, to, cell + place);
                to += T.Count;
            }
        }
    }

    /// <summary>Copies one half of the lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Mirror(double[] entries, int half)
    {
        fixed (double* values = entries)
        {
            foreach ((int to, int from) in mirrored.AsSpan(SecondCore.Half(mirrored.Length, half)))
            {
                values[to] = values[from];
            }
        }
    }

    private static (int To, int From)[] LowerTriangle(SparsityPattern pattern)
    {
        var pairs = new List<(int, int)>(pattern.Entries / 2);
        for (int row = 0; row < pattern.Layout.Owned; row++)
        {
            for (int k = pattern.RowStart[row]; k < pattern.RowStart[row + 1]; k++)
            {
                if (pattern.Columns[k] < row)
                {
                    pairs.Add((k, pattern.Find(pattern.Columns[k], row)));
                }
            }
        }

        return [.. pairs];
    }
}
