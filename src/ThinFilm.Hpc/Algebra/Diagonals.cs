using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ThinFilm.Hpc.Algebra;

/// <summary>A narrow band on one rank, stored by diagonals. Its product needs no indices, and runs on hardware vectors.</summary>
internal sealed class Diagonals
{
    private const int WidestBand = 8;

    /// <summary>So many vectors of rows make a group, whose sums need not wait for each other.</summary>
    private const int Abreast = 4;

    private readonly int[] offsets;
    private readonly int reach;

    /// <summary>For each group of rows, their entries on each diagonal.</summary>
    private readonly Vector<double>[] entries;

    /// <summary>The operand between zeros, and the product, both in whole groups.</summary>
    private readonly double[] padded;
    private readonly Vector<double>[] sums;

    private Diagonals(SparseMatrix matrix, int[] offsets)
    {
        var pattern = matrix.Pattern;
        (this.offsets, reach) = (offsets, pattern.HalfBandwidth);
        int perGroup = Abreast * Vector<double>.Count;
        sums = new Vector<double>[Abreast * ((pattern.Layout.Owned + perGroup - 1) / perGroup)];
        padded = new double[(sums.Length * Vector<double>.Count) + (2 * reach)];
        entries = new Vector<double>[sums.Length * offsets.Length];
        var flat = MemoryMarshal.Cast<Vector<double>, double>(entries.AsSpan());
        for (int row = 0; row < pattern.Layout.Owned; row++)
        {
            (int group, int place) = Math.DivRem(row, perGroup);
            for (int k = pattern.RowStart[row]; k < pattern.RowStart[row + 1]; k++)
            {
                int diagonal = Array.IndexOf(offsets, pattern.Columns[k] - row);
                flat[(((group * offsets.Length) + diagonal) * perGroup) + place] = matrix.Values[k];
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
        fixed (
            Vector<double>* all = entries,
                results = sums
        )
        {
            double* own = first + reach;
            var entry = all;
            var result = results;
            nint lanes = Vector<double>.Count;
            for (var end = result + sums.Length; result < end; result += Abreast, own += Abreast * lanes)
            {
                Vector<double> a = default,
                    b = default,
                    c = default,
                    d = default;
                foreach (int offset in offsets)
                {
                    double* from = own + offset;
                    a = Vector.MultiplyAddEstimate(entry[0], Vector.Load(from), a);
                    b = Vector.MultiplyAddEstimate(entry[1], Vector.Load(from + lanes), b);
                    c = Vector.MultiplyAddEstimate(entry[2], Vector.Load(from + (2 * lanes)), c);
                    d = Vector.MultiplyAddEstimate(entry[3], Vector.Load(from + (3 * lanes)), d);
                    entry += Abreast;
                }

                (result[0], result[1], result[2], result[3]) = (a, b, c, d);
            }
        }

        MemoryMarshal.Cast<Vector<double>, double>(sums.AsSpan())[..product.Length].CopyTo(product);
    }
}
