using ThinFilm.Hpc.Algebra;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Stability;

/// <summary>Certificates that cᵀSc &gt; 0 for every c ≥ 0, for small dense symmetric matrices stored whole.</summary>
internal static class Copositivity
{
    /// <summary>Relative to the largest entry, what is taken off the diagonal before the check, to cover rounding in S.</summary>
    private const double RoundingMargin = 1e-10;

    /// <summary>Inverts a matrix, if it has the stated number of negative eigenvalues and none near zero.</summary>
    public static double[]? InverseWithInertia(double[] matrix, int size, int negatives)
    {
        double[] values = new double[size];
        Lapack.Diagonalize(matrix, values);
        if (values.Count(value => value < 0) != negatives || !(values.Min(Math.Abs) > 1e-12 * values.Max(Math.Abs)))
        {
            return null;
        }

        double[] inverse = new double[size * size];
        for (int k = 0; k < size; k++)
        {
            AddOuterProduct(inverse, 1 / values[k], matrix.AsSpan(k * size, size));
        }

        return inverse;
    }

    /// <summary>
    /// Looks for a positive definite Y ≤ S, entry by entry, by Douglas–Rachford splitting between {Y ≤ S} and
    /// {Y ⪰ floor I}. True means that Cholesky has confirmed one.
    /// </summary>
    public static bool Certify(double[] s, int size, double floor, Action? heartbeat = null)
    {
        double[] z = [.. s];
        double[] y = new double[s.Length];
        double[] work = new double[s.Length];
        double[] values = new double[size];
        double margin = RoundingMargin * s.Max(Math.Abs);

        // Next to a threshold it takes hundreds of iterations, which only a small matrix can afford.
        int mostIterations = Math.Clamp(2_000_000 / (size * size), 100, 1000);
        for (int iteration = 0; iteration < mostIterations; iteration++)
        {
            heartbeat?.Invoke();
            for (int k = 0; k < s.Length; k++)
            {
                y[k] = Math.Min(z[k], s[k]);
                work[k] = y[k] - (k % (size + 1) == 0 ? margin : 0);
            }

            if (Lapack.IsPositiveDefinite(work, size))
            {
                return true;
            }

            // Z ← Z + P(2Y − Z) − Y, which is Y plus whatever P adds to lift the low eigenvalues.
            Vectors.AddScaled(y, -1, z, work);
            Vectors.AddScaled(work, 1, y, work);
            Lapack.Diagonalize(work, values);
            y.CopyTo(z, 0);
            for (int k = 0; k < size && values[k] < floor; k++)
            {
                AddOuterProduct(z, floor - values[k], work.AsSpan(k * size, size));
            }
        }

        return false;
    }

    private static void AddOuterProduct(double[] matrix, double factor, ReadOnlySpan<double> vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            var row = matrix.AsSpan(i * vector.Length, vector.Length);
            Vectors.AddScaled(row, factor * vector[i], vector, row);
        }
    }
}
