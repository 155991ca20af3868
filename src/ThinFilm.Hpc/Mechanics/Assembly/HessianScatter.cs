using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Mechanics.Meshes;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>Where each entry of each cell's Hessian goes in the sparse matrix, found once.</summary>
internal sealed unsafe class HessianScatter
{
    private readonly int size;
    private readonly int[] target;

    /// <summary>For each batch, the entries that a sliding edge turns towards its tangent, with their factors.</summary>
    private readonly List<(int Entry, double Factor)>?[] turned;

    public HessianScatter(FilmMesh mesh, UnknownMap map, SparsityPattern pattern, int lanes)
    {
        size = mesh.NodesPerCell * map.Components;
        int batches = (mesh.CellCount + lanes - 1) / lanes;
        target = new int[checked(batches * size * size * lanes)];
        turned = new List<(int, double)>[batches];
        Array.Fill(target, pattern.Entries);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            (int batch, int lane) = Math.DivRem(cell, lanes);
            for (int i = 0; i < size; i++)
            {
                int row = map.Unknown[map.Slot(cell, i)];
                for (int j = 0; j < size && (uint)row < pattern.Layout.Owned; j++)
                {
                    if (map.Unknown[map.Slot(cell, j)] is >= 0 and int column)
                    {
                        int entry = (((i * size) + j) * lanes) + lane;
                        target[(batch * size * size * lanes) + entry] = pattern.Find(row, column);
                        if (map.Multiple[map.Slot(cell, i)] * map.Multiple[map.Slot(cell, j)] is not 1 and var factor)
                        {
                            (turned[batch] ??= []).Add((entry, factor));
                        }
                    }
                }
            }
        }
    }

    /// <summary>Adds a batch of cell matrices, given by their upper triangles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add<T>(int batch, Span<T> upper, SparseMatrix matrix)
        where T : unmanaged, ILanes<T>
    {
        fixed (T* cell = upper)
        fixed (double* values = matrix.Values)
        fixed (int* first = &target[batch * size * size * T.Count])
        {
            for (int i = 1; i < size; i++)
            {
                for (int j = 0; j < i; j++)
                {
                    cell[(i * size) + j] = cell[(j * size) + i];
                }
            }

            foreach ((int entry, double factor) in CollectionsMarshal.AsSpan(turned[batch]))
            {
                ((double*)cell)[entry] *= factor;
            }

            for (nint k = 0, end = size * size * T.Count; k < end; k++)
            {
                values[first[k]] += ((double*)cell)[k];
            }
        }
    }
}
