using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>Where each entry of each cell's Hessian goes in the sparse matrix, found once.</summary>
internal sealed unsafe class HessianScatter
{
    private readonly int size;
    private readonly int[] target;

    public HessianScatter(FilmMesh mesh, UnknownMap map, SparsityPattern pattern, int lanes)
    {
        size = mesh.NodesPerCell * map.Components;
        int batches = (mesh.CellCount + lanes - 1) / lanes;
        target = new int[checked(batches * size * size * lanes)];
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
                        target[(((((batch * size) + i) * size) + j) * lanes) + lane] = pattern.Find(row, column);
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

            for (nint k = 0, end = size * size * T.Count; k < end; k++)
            {
                values[first[k]] += ((double*)cell)[k];
            }
        }
    }
}
