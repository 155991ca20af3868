using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ThinFilm.Hpc.Algebra;

/// <summary>A narrow band on one rank, stored by diagonals. Its product needs no indices, and runs on hardware vectors.</summary>
internal sealed class Diagonals
{
    private const int WidestBand = 8;

    private readonly int[] offsets;
    private readonly int reach;

    /// <summary>For each vector of rows, their entries on each diagonal.</summary>
    private readonly Vector<double>[] entries;

    /// <summary>The operand between zeros, and the product, both in whole vectors.</summary>
    private readonly double[] padded;
    private readonly Vector<double>[] sums;

    private Diagonals(SparseMatrix matrix, int[] offsets)
    {
        var pattern = matrix.Pattern;
        (this.offsets, reach) = (offsets, pattern.HalfBandwidth);
        sums = new Vector<double>[(pattern.Layout.Owned + Vector<double>.Count - 1) / Vector<double>.Count];
        padded = new double[(sums.Length * Vector<double>.Count) + (2 * reach)];
        entries = new Vector<double>[sums.Length * offsets.Length];
        var flat = MemoryMarshal.Cast<Vector<double>, double>(entries.AsSpan());
        for (int row = 0; row < pattern.Layout.Owned; row++)
        {
            (int vector, int lane) = Math.DivRem(row, Vector<double>.Count);
            for (int k = pattern.RowStart[row]; k < pattern.RowStart[row + 1]; k++)
            {
                int diagonal = Array.IndexOf(offsets, pattern.Columns[k] - row);
                flat[(((vector * offsets.Length) + diagonal) * Vector<double>.Count) + lane] = matrix.Values[k];
            }
        }
    }

    /// <summary>A copy of a matrix; null unless it is such a band.</summary>
    public static Diagonals? Of(SparseMatrix matrix)
    {
        var pattern = matrix.Pattern;
        if (pattern.Layout.Ranks.Count > 1 || pattern.HalfBandwidth > WidestBand)
        {
            return null;
        }

        var offsets = new HashSet<int>();
        for (int row = 0; row < pattern.Layout.Owned; row++)
        {
            foreach (int column in pattern.Row(row))
            {
                offsets.Add(column - row);
            }
        }

        return new Diagonals(matrix, [.. offsets.Order()]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Multiply(ReadOnlySpan<double> x, Span<double> product)
    {
        x[..product.Length].CopyTo(padded.AsSpan(reach));
        fixed (double* first = padded)
        fixed (Vector<double>* all = entries)
        {
            double* own = first + reach;
            var entry = all;
            foreach (ref var result in sums.AsSpan())
            {
                var sum = Vector<double>.Zero;
                foreach (int offset in offsets)
                {
                    sum = Vector.MultiplyAddEstimate(*entry++, Vector.Load(own + offset), sum);
                }

                result = sum;
                own += Vector<double>.Count;
            }
        }

        MemoryMarshal.Cast<Vector<double>, double>(sums.AsSpan())[..product.Length].CopyTo(product);
    }
}
