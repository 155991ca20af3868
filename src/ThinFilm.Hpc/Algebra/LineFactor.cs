using System.Runtime.CompilerServices;

namespace ThinFilm.Hpc.Algebra;

/// <summary>A half-bandwidth that is known to the compiler.</summary>
internal interface IBandWidth
{
    static abstract int Width { get; }
}

/// <summary>The bands of a line's elements.</summary>
internal static class LineFactor
{
    /// <summary>Null if the band is wider than any line's, or has gaps.</summary>
    public static IPivotlessFactor? For(SparsityPattern pattern)
    {
        for (int row = 0; row < pattern.Layout.Owned; row++)
        {
            if (pattern.Diagonal[row] - pattern.RowStart[row] != row - pattern.Columns[pattern.RowStart[row]])
            {
                return null;
            }
        }

        return pattern.HalfBandwidth <= TwoFields.Width ? new LineFactor<TwoFields>(pattern)
            : pattern.HalfBandwidth <= ThreeFields.Width ? new LineFactor<ThreeFields>(pattern)
            : null;
    }

    private readonly struct TwoFields : IBandWidth
    {
        public static int Width => 5;
    }

    private readonly struct ThreeFields : IBandWidth
    {
        public static int Width => 8;
    }
}

/// <summary>
/// The elimination of BandFactor, written out for at most eight entries in a row, so that they stay in registers. Each row
/// waits for the one before; through memory and loops, that wait is three times as long.
/// </summary>
internal sealed unsafe class LineFactor<T>(SparsityPattern pattern) : IPivotlessFactor
    where T : struct, IBandWidth
{
    /// <summary>−L by rows of the full width, nearest the diagonal first. Rows of zeros follow the last.</summary>
    private readonly double[] lower = new double[(pattern.Layout.Owned + T.Width) * T.Width];

    /// <summary>1/D, or 0 for a row that is not free.</summary>
    private readonly double[] inversePivots = new double[pattern.Layout.Owned];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? Compute(in MatrixSum matrix, ReadOnlySpan<bool> free, bool stopsAtNegative)
    {
        int negatives = 0;
        double shift = matrix.Shift;
        fixed (
            double* values = matrix.Matrix.Values,
                mass = (matrix.Mass ?? matrix.Matrix).Values,
                added = matrix.Diagonal
        )
        fixed (
            double* l = lower,
                inverse = inversePivots
        )
        fixed (
            int* entryStart = pattern.RowStart,
                diagonal = pattern.Diagonal
        )
        {
            for (int i = 0; i < free.Length; i++)
            {
                nint onDiagonal = diagonal[i];
                var row = new Row(values + onDiagonal, mass + onDiagonal, shift, l + ((nint)i * T.Width), inverse + i);
                if (!free[i])
                {
                    row.Drop();
                    continue;
                }

                // s_k is this row of L D, k columns left of the diagonal.
                nint width = onDiagonal - entryStart[i];
                double pivot = row.Entry(0) + (added is null ? 0 : added[i]);
                (double s1, double s2, double s3, double s4, double s5, double s6, double s7, double s8) = (
                    0,
                    0,
                    0,
                    0,
                    0,
                    0,
                    0,
                    0
                );
                if (T.Width >= 8 && width >= 8)
                {
                    s8 = row.Eliminate(8, s8, ref pivot);
                    s7 = row.Pass(8, 7, s8, s7);
                    s6 = row.Pass(8, 6, s8, s6);
                    s5 = row.Pass(8, 5, s8, s5);
                    s4 = row.Pass(8, 4, s8, s4);
                    s3 = row.Pass(8, 3, s8, s3);
                    s2 = row.Pass(8, 2, s8, s2);
                    s1 = row.Pass(8, 1, s8, s1);
                }

                if (T.Width >= 7 && width >= 7)
                {
                    s7 = row.Eliminate(7, s7, ref pivot);
                    s6 = row.Pass(7, 6, s7, s6);
                    s5 = row.Pass(7, 5, s7, s5);
                    s4 = row.Pass(7, 4, s7, s4);
                    s3 = row.Pass(7, 3, s7, s3);
                    s2 = row.Pass(7, 2, s7, s2);
                    s1 = row.Pass(7, 1, s7, s1);
                }

                if (T.Width >= 6 && width >= 6)
                {
                    s6 = row.Eliminate(6, s6, ref pivot);
                    s5 = row.Pass(6, 5, s6, s5);
                    s4 = row.Pass(6, 4, s6, s4);
                    s3 = row.Pass(6, 3, s6, s3);
                    s2 = row.Pass(6, 2, s6, s2);
                    s1 = row.Pass(6, 1, s6, s1);
                }

                if (width >= 5)
                {
                    s5 = row.Eliminate(5, s5, ref pivot);
                    s4 = row.Pass(5, 4, s5, s4);
                    s3 = row.Pass(5, 3, s5, s3);
                    s2 = row.Pass(5, 2, s5, s2);
                    s1 = row.Pass(5, 1, s5, s1);
                }

                if (width >= 4)
                {
                    s4 = row.Eliminate(4, s4, ref pivot);
                    s3 = row.Pass(4, 3, s4, s3);
                    s2 = row.Pass(4, 2, s4, s2);
                    s1 = row.Pass(4, 1, s4, s1);
                }

                if (width >= 3)
                {
                    s3 = row.Eliminate(3, s3, ref pivot);
                    s2 = row.Pass(3, 2, s3, s2);
                    s1 = row.Pass(3, 1, s3, s1);
                }

                if (width >= 2)
                {
                    s2 = row.Eliminate(2, s2, ref pivot);
                    s1 = row.Pass(2, 1, s2, s1);
                }

                if (width >= 1)
                {
                    row.Eliminate(1, s1, ref pivot);
                }

                double reciprocal = inverse[i] = 1 / pivot;
                if (!double.IsFinite(pivot * reciprocal))
                {
                    return null;
                }

                if (pivot < 0 && ++negatives == 1 && stopsAtNegative)
                {
                    break;
                }
            }
        }

        return negatives;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        int rows = inversePivots.Length;
        fixed (
            double* b = right[..rows],
                x = solution[..rows],
                l = lower,
                inverse = inversePivots
        )
        {
            Recent before = default;
            double* row = l;
            for (nint i = 0; i < rows; i++, row += T.Width)
            {
                x[i] = before.Next(((long*)inverse)[i] == 0 ? 0 : b[i], row, 1);
            }

            // A column of L starts in the row below, and moves one place on in each further row.
            Recent after = default;
            for (nint i = rows - 1; i >= 0; i--, row -= T.Width)
            {
                x[i] = after.Next(x[i] * inverse[i], row, T.Width + 1);
            }
        }
    }

    /// <summary>One row of the matrix and of its factors. Columns are counted leftwards from the diagonal.</summary>
    private readonly struct Row(double* values, double* mass, double shift, double* lower, double* inversePivot)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Entry(int column) => double.MultiplyAddEstimate(-shift, mass[-column], values[-column]);

        /// <summary>Completes an entry of L D from what the columns before have passed to it, and stores that of L.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Eliminate(int column, double passed, ref double pivot)
        {
            double entry = Entry(column) + passed;
            double multiple = lower[column - 1] = -entry * inversePivot[-column];
            pivot = double.MultiplyAddEstimate(entry, multiple, pivot);
            return entry;
        }

        /// <summary>Adds to a sum what the entry in one column takes from that in a later one.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Pass(int from, int to, double entry, double sum) =>
            double.MultiplyAddEstimate(entry, lower[(-to * T.Width) + from - to - 1], sum);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Drop()
        {
            Unsafe.InitBlock(lower, 0, (uint)(T.Width * sizeof(double)));
            *inversePivot = 0;
        }
    }

    /// <summary>The latest values of a substitution, the newest first.</summary>
    private struct Recent
    {
        private double x1,
            x2,
            x3,
            x4,
            x5,
            x6,
            x7,
            x8;

        /// <summary>Adds their multiples to a start, and makes that the newest. It comes last in the sum, since it is ready last.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Next(double sum, double* multiples, int stride)
        {
            if (T.Width > 5)
            {
                sum = double.MultiplyAddEstimate(multiples[7 * stride], x8, sum);
                sum = double.MultiplyAddEstimate(multiples[6 * stride], x7, sum);
                sum = double.MultiplyAddEstimate(multiples[5 * stride], x6, sum);
                (x8, x7, x6) = (x7, x6, x5);
            }

            sum = double.MultiplyAddEstimate(multiples[4 * stride], x5, sum);
            sum = double.MultiplyAddEstimate(multiples[3 * stride], x4, sum);
            sum = double.MultiplyAddEstimate(multiples[2 * stride], x3, sum);
            sum = double.MultiplyAddEstimate(multiples[stride], x2, sum);
            sum = double.MultiplyAddEstimate(multiples[0], x1, sum);
            (x5, x4, x3, x2, x1) = (x4, x3, x2, x1, sum);
            return sum;
        }
    }
}
