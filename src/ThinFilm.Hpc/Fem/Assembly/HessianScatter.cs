using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>
/// Where each entry of each cell's Hessian goes in the sparse matrix, found once. Adding is what limits assembly, so only
/// the upper triangle is added, and the lower is copied from it. Entries are cleared just ahead of the cells and copied just
/// behind them, so that a large matrix passes through the cache once.
/// </summary>
internal sealed unsafe class HessianScatter
{
    /// <summary>Clearing and copying are done for this many batches at a time.</summary>
    private const int Stretch = 16;

    /// <summary>The places, among a cell's blocks, of the entries in its upper triangle.</summary>
    private readonly int[] upper;
    private readonly int[] target;
    private readonly (int To, int From)[] mirrored;

    /// <summary>Before each batch, and at the end: how many entries have been cleared, and how many copied.</summary>
    private readonly (int Cleared, int Copied)[] progress;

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
        progress = Schedule(batches, lanes, pattern.Entries);
    }

    /// <summary>Takes the blocks of each batch in turn, and reads their upper triangles. After the last, the matrix is their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<T>(int batch, T* cell, SparseMatrix matrix)
        where T : unmanaged, ILanes<T>
    {
        fixed (double* values = matrix.Edit())
        fixed (int* first = &target[batch * upper.Length * T.Count])
        {
            (var before, var after) = (progress[batch], progress[batch + 1]);
            new Span<double>(values + before.Cleared, after.Cleared - before.Cleared).Clear();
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

            foreach (ref readonly var pair in mirrored.AsSpan(before.Copied..after.Copied))
            {
                values[pair.To] = values[pair.From];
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

    private (int Cleared, int Copied)[] Schedule(int batches, int lanes, int entries)
    {
        int perBatch = upper.Length * lanes;
        int[] lastBatchOf = new int[entries + 1];
        for (int k = 0; k < target.Length; k++)
        {
            lastBatchOf[target[k]] = k / perBatch;
        }

        var steps = new (int Cleared, int Copied)[batches + 1];
        (int cleared, int copied) = (0, 0);
        for (int batch = 0; batch < batches; steps[++batch] = (cleared, copied))
        {
            if (batch % Stretch != 0)
            {
                continue;
            }

            foreach (
                int entry in target.AsSpan((batch * perBatch)..Math.Min((batch + Stretch) * perBatch, target.Length))
            )
            {
                cleared = entry < entries ? Math.Max(cleared, entry + 1) : cleared;
            }

            while (
                copied < mirrored.Length && lastBatchOf[mirrored[copied].From] <= batch && mirrored[copied].To < cleared
            )
            {
                copied++;
            }
        }

        steps[^1] = (entries + 1, mirrored.Length);
        return steps;
    }
}
