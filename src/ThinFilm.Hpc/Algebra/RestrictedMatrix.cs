using System.Runtime.CompilerServices;

namespace ThinFilm.Hpc.Algebra;

/// <summary>A matrix written out in full, with rows of the identity for the unknowns that are not free.</summary>
internal sealed class RestrictedMatrix(SparsityPattern pattern)
{
    private const double LargestBackwardError = 1e-11;

    private readonly SparseMatrix restricted = new(pattern);
    private readonly double[] keep = pattern.Layout.NewVector();
    private readonly double[] right = pattern.Layout.NewVector();
    private readonly double[] probe = pattern.Layout.NewVector();
    private readonly double[] irregular =
    [
        .. Enumerable.Range(0, pattern.Layout.Owned).Select(i => Scramble.Signed((ulong)i)),
    ];

    /// <summary>Powers of two that bring the diagonal near 1, or 0 for rows that are not free.</summary>
    private readonly double[] scales = pattern.Layout.NewVector();

    /// <summary>Collective. With its rows and columns scaled; null if some entry is not finite.</summary>
    public SparseMatrix? Scaled(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        Restrict(matrix, free);
        ChooseScales(matrix);
        return pattern.Layout.Ranks.Any(!Equilibrate()) ? null : restricted;
    }

    /// <summary>Takes a right-hand side to the scaled matrix, or a solution back from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(ReadOnlySpan<double> vector, Span<double> scaled)
    {
        for (int i = 0; i < scales.Length; i++)
        {
            scaled[i] = scales[i] * vector[i];
        }
    }

    // Without pivoting, a nearly singular leading block spoils both the solutions and the inertia, and no error is raised.
    // Each row's residual is set against that row's own terms (Oettli and Prager), so no scaling changes the answer.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsSolvedAccurately(IPivotlessFactor factor, in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        Restrict(matrix, free);
        ChooseScales(matrix);
        for (int i = 0; i < right.Length; i++)
        {
            right[i] = keep[i] == 0 ? 0 : irregular[i] / scales[i];
        }

        factor.Solve(right, probe);
        var values = restricted.Values;
        int[] rowStart = pattern.RowStart;
        int[] columns = pattern.Columns;
        for (int row = 0; row < right.Length; row++)
        {
            double residual = right[row];
            double terms = Math.Abs(residual);
            for (int k = rowStart[row]; k < rowStart[row + 1]; k++)
            {
                double term = values[k] * probe[columns[k]];
                residual -= term;
                terms += Math.Abs(term);
            }

            if (!double.IsFinite(terms) || Math.Abs(residual) > LargestBackwardError * terms)
            {
                return false;
            }
        }

        return true;
    }

    private void ChooseScales(in MatrixSum matrix)
    {
        for (int row = 0; row < scales.Length; row++)
        {
            double size = matrix.DiagonalSize(row);
            scales[row] = keep[row] * (double.IsNormal(size) ? Math.ScaleB(1, -(Math.ILogB(size) >> 1)) : 1);
        }
    }

    /// <summary>Scales the free rows and columns in place, and says whether all entries are finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Equilibrate()
    {
        var columnScales = pattern.Layout.Extend(scales);
        double[] values = restricted.Edit();
        int[] rowStart = pattern.RowStart;
        int[] columns = pattern.Columns;
        bool finite = true;
        for (int row = 0; row < scales.Length; row++)
        {
            for (int k = rowStart[row]; keep[row] != 0 && k < rowStart[row + 1]; k++)
            {
                values[k] *= scales[row] * columnScales[columns[k]];
            }

            for (int k = rowStart[row]; k < rowStart[row + 1]; k++)
            {
                finite &= double.IsFinite(values[k]);
            }
        }

        return finite;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restrict(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        double[] values = restricted.Edit();
        Vectors.AddScaled(matrix.Matrix.Values, -matrix.Shift, (matrix.Mass ?? matrix.Matrix).Values, values);
        for (int i = 0; i < keep.Length; i++)
        {
            keep[i] = free[i] ? 1 : 0;
        }

        if (pattern.Layout.Ranks.Any(free.Contains(false)))
        {
            var keepColumn = pattern.Layout.Extend(keep);
            int[] rowStart = pattern.RowStart;
            int[] columns = pattern.Columns;
            for (int row = 0; row < keep.Length; row++)
            {
                for (int k = rowStart[row]; k < rowStart[row + 1]; k++)
                {
                    values[k] *= keep[row] * keepColumn[columns[k]];
                }
            }
        }

        for (int row = 0; row < keep.Length; row++)
        {
            values[pattern.Diagonal[row]] += free[row] ? matrix.Diagonal?[row] ?? 0 : 1;
        }
    }
}
