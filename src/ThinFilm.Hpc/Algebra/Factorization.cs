using System.Runtime.CompilerServices;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Algebra;

/// <summary>
/// LDLᵀ of a symmetric matrix restricted to a set of free unknowns. The other rows become rows of the identity, so that
/// one symbolic factorisation serves every active set and every shift.
/// </summary>
internal sealed class Factorization : IDisposable
{
    private const int WidestNativeBand = 32;
    private const double LargestBackwardError = 1e-11;

    private readonly SparsityPattern pattern;
    private readonly SparseMatrix restricted;
    private readonly PetscMatrix native;
    private readonly PetscFactor? banded;
    private readonly double[] keep;
    private readonly double[] right;
    private readonly double[] probe;
    private readonly double[] product;
    private readonly double[] irregular;
    private PetscFactor? pivoted;
    private PetscFactor? current;

    public Factorization(SparsityPattern pattern)
    {
        this.pattern = pattern;
        restricted = new SparseMatrix(pattern);
        native = pattern.CreatePetscMatrix();
        bool narrow = pattern.Layout.Ranks.Count == 1 && pattern.HalfBandwidth <= WidestNativeBand;
        banded = narrow ? new PetscFactor(native, pivoting: false) : null;
        keep = pattern.Layout.NewVector();
        right = pattern.Layout.NewVector();
        probe = pattern.Layout.NewVector();
        product = pattern.Layout.NewVector();
        irregular = [.. product.Select((_, i) => Scramble.Signed((ulong)i))];
    }

    /// <summary>Whether a factorisation costs as much as many solves, as it does on a plane.</summary>
    public bool IsCostly => banded is null;

    /// <summary>Factorises, and says whether the matrix is positive definite; if not, Solve must not be used.</summary>
    public bool TryCholesky(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        // Up to its first nonpositive pivot, elimination without pivoting is stable, so this answer needs no check.
        Restrict(matrix, free);
        return Compute(banded ?? Pivoted()) == 0;
    }

    /// <summary>Factorises any matrix and returns its number of negative eigenvalues, or null if it is singular.</summary>
    public int? Factor(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        Restrict(matrix, free);
        if (banded is not null && Compute(banded) is int negatives && (negatives == 0 || SolvesAccurately()))
        {
            return negatives;
        }

        return Compute(Pivoted());
    }

    /// <summary>Solves on the free unknowns and leaves zeros elsewhere. The two vectors may be the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> rightHandSide, Span<double> solution)
    {
        for (int i = 0; i < right.Length; i++)
        {
            right[i] = keep[i] * rightHandSide[i];
        }

        current!.Solve(right, solution);
    }

    public void Dispose()
    {
        banded?.Dispose();
        pivoted?.Dispose();
        native.Dispose();
    }

    private PetscFactor Pivoted() => pivoted ??= new PetscFactor(native, pivoting: true);

    private int? Compute(PetscFactor factor)
    {
        current = factor;
        return factor.Compute();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restrict(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        double[] values = restricted.Values;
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

        native.Assign(values);
    }

    // Without pivoting, a nearly singular leading block spoils both the solutions and the inertia, and no error is raised.
    private bool SolvesAccurately()
    {
        double scale = 0;
        for (int i = 0; i < probe.Length; i++)
        {
            right[i] = keep[i] * irregular[i];
            scale = Math.Max(scale, keep[i] * Math.Abs(restricted.Values[pattern.Diagonal[i]]));
        }

        current!.Solve(right, probe);
        restricted.Multiply(probe, product);
        Vectors.AddScaled(product, -1, right, product);
        return pattern.Layout.Norm(product) <= LargestBackwardError * scale * pattern.Layout.Norm(probe);
    }
}

/// <summary>Matrix − Shift × Mass + Diagonal, on one pattern.</summary>
internal readonly record struct MatrixSum(SparseMatrix Matrix, double Shift = 0, SparseMatrix? Mass = null, double[]? Diagonal = null);
