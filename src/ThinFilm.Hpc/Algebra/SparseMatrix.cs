using System.Runtime.CompilerServices;

namespace ThinFilm.Hpc.Algebra;

/// <summary>This rank's rows of a symmetric matrix.</summary>
internal sealed class SparseMatrix(SparsityPattern pattern)
{
    private const int FewestEntriesToShare = 40_000;

    /// <summary>The entries, and one spare at the end where assembly drops what belongs to no owned row.</summary>
    private readonly double[] entries = new double[pattern.Entries + 1];

    private Diagonals? byDiagonals;

    public SparsityPattern Pattern { get; } = pattern;

    public ReadOnlySpan<double> Values => entries;

    /// <summary>Changes whenever the entries may have, so that what was worked out from them can be kept until then.</summary>
    public long Version { get; private set; }

    /// <summary>The entries, to be changed now; the array must not be kept for later.</summary>
    public double[] Edit()
    {
        Version++;
        byDiagonals = null;
        return entries;
    }

    public unsafe void Multiply(ReadOnlySpan<double> x, Span<double> product)
    {
        var layout = Pattern.Layout;
        product = product[..layout.Owned];
        if (byDiagonals is not null)
        {
            byDiagonals.Multiply(x, product);
            return;
        }

        fixed (
            double* from = layout.Extend(x)[..layout.Extended],
                to = product
        )
        {
            (nint operand, nint result) = ((nint)from, (nint)to);
            SecondCore.Share(
                half => MultiplyRows(SecondCore.Half(layout.Owned, half), (double*)operand, (double*)result),
                isWorthwhile: Pattern.Entries >= FewestEntriesToShare
            );
        }
    }

    public double[] RowSums()
    {
        double[] ones = Pattern.Layout.NewVector();
        double[] sums = Pattern.Layout.NewVector();
        Array.Fill(ones, 1);
        Multiply(ones, sums);
        return sums;
    }

    /// <summary>The same matrix on a pattern of its own nonzeros, for faster products.</summary>
    public SparseMatrix WithoutZeros()
    {
        int[] rowStart = new int[Pattern.RowStart.Length];
        var kept = new List<int>();
        for (int row = 0; row + 1 < rowStart.Length; row++)
        {
            for (int k = Pattern.RowStart[row]; k < Pattern.RowStart[row + 1]; k++)
            {
                if (Values[k] != 0 || k == Pattern.Diagonal[row])
                {
                    kept.Add(k);
                }
            }

            rowStart[row + 1] = kept.Count;
        }

        var compact = new SparseMatrix(
            new SparsityPattern(Pattern.Layout, rowStart, [.. kept.Select(k => Pattern.Columns[k])])
        );
        for (int k = 0; k < kept.Count; k++)
        {
            compact.entries[k] = Values[kept[k]];
        }

        compact.byDiagonals = Diagonals.Of(compact);
        return compact;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private unsafe void MultiplyRows(Range rows, double* x, double* product)
    {
        fixed (double* values = entries)
        fixed (
            int* columns = Pattern.Columns,
                rowStart = Pattern.RowStart
        )
        {
            for (int row = rows.Start.Value, last = rows.End.Value; row < last; row++)
            {
                double sum = 0;
                for (nint k = rowStart[row], end = rowStart[row + 1]; k < end; k++)
                {
                    sum += values[k] * x[columns[k]];
                }

                product[row] = sum;
            }
        }
    }
}
