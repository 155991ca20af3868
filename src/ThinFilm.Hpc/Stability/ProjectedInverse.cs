using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Stability;

/// <summary>
/// P = ΦᵀA⁻¹Φ and the inertia of A, for a matrix A that lies below H − μM by more than the rounding of its factors.
/// Whatever is proved positive for that A is then positive for H − μM.
/// </summary>
/// <param name="Negatives">The number of negative eigenvalues of A.</param>
/// <param name="Error">An estimate from above of the norm of P's error.</param>
internal sealed record ProjectedInverse(double[] Matrix, int Negatives, double Error)
{
    /// <summary>The share of its diagonal that is first taken off H − μM; it covers a factorisation without growth.</summary>
    private const double FirstAllowance = 16 * Rounding.Epsilon;

    /// <summary>A measured error is a sample, so the allowance for it is this many times larger.</summary>
    private const double Safety = 4;

    /// <summary>After a failed attempt, room for the columns that were not yet solved to be worse.</summary>
    private const double Headroom = 8;

    private const int Attempts = 4;

    /// <summary>Null if A is singular, has more negative eigenvalues than P can have, or cannot be solved accurately.</summary>
    public static ProjectedInverse? Of(Pencil pencil, double bound, LocalAverages averages)
    {
        var shifted = pencil.Shifted(bound);
        double[] sizes = [.. Enumerable.Range(0, pencil.Layout.Owned).Select(shifted.DiagonalSize)];
        double allowance = FirstAllowance;
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            double[] lowering = Array.ConvertAll(sizes, size => -allowance * size);
            int? inertia = pencil.Factorization.Factor(pencil.Shifted(bound, lowering), pencil.Free);
            if (inertia is not int negatives || negatives > averages.Count)
            {
                return null;
            }

            var solver = new MeasuredSolver(pencil, bound, lowering, sizes);
            bool IsCovered() => Safety * solver.BackwardError <= allowance;
            double[] matrix = averages.ProjectInverse(pencil.Layout, column =>
            {
                // One solve that errs by more ends the attempt, so the rest would be wasted.
                if (IsCovered())
                {
                    solver.Solve(column);
                }
            });
            if (IsCovered())
            {
                // The factors' error is common to all columns. What each solve adds to it shows as asymmetry.
                double asymmetry = Symmetrize(matrix, averages.Count);
                return new ProjectedInverse(matrix, negatives, Safety * asymmetry);
            }

            allowance = Headroom * Safety * solver.BackwardError;
        }

        return null;
    }

    /// <summary>Returns the Frobenius norm of P − Pᵀ.</summary>
    private static double Symmetrize(double[] matrix, int size)
    {
        double squares = 0;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
            {
                (double lower, double upper) = (matrix[(i * size) + j], matrix[(j * size) + i]);
                squares += 2 * (lower - upper) * (lower - upper);
                matrix[(i * size) + j] = matrix[(j * size) + i] = (lower + upper) / 2;
            }
        }

        return Math.Sqrt(squares);
    }

    /// <summary>Solves with the factorised H − μM + lowering, and measures each residual against H itself.</summary>
    private sealed class MeasuredSolver(Pencil pencil, double bound, double[] lowering, double[] sizes)
    {
        private readonly double[] right = pencil.Layout.NewVector();
        private readonly double[] stiffness = pencil.Layout.NewVector();
        private readonly double[] mass = pencil.Layout.NewVector();

        /// <summary>The least change of A, relative to its diagonal, that makes the worst solution exact.</summary>
        public double BackwardError { get; private set; }

        public void Solve(double[] x)
        {
            x.CopyTo(right, 0);
            pencil.Factorization.Solve(right, x);
            pencil.Hessian.Multiply(x, stiffness);
            pencil.Mass.Multiply(x, mass);
            bool[] free = pencil.Free;
            (double residuals, double solutions) = (0, 0);
            for (int i = 0; i < x.Length; i++)
            {
                if (free[i])
                {
                    double residual = stiffness[i] - (bound * mass[i]) + (lowering[i] * x[i]) - right[i];
                    residuals += residual * residual / sizes[i];
                    solutions += x[i] * x[i] * sizes[i];
                }
            }

            var ranks = pencil.Layout.Ranks;
            BackwardError = Math.Max(BackwardError, Math.Sqrt(ranks.Sum(residuals) / ranks.Sum(solutions)));
        }
    }
}
