using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra.Frontal;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Algebra;

/// <summary>
/// LDLᵀ of a symmetric matrix restricted to a set of free unknowns. The other rows become rows of the identity, so that
/// one symbolic factorisation serves every active set and every shift.
/// </summary>
internal sealed class Factorization : IDisposable
{
    private const int WidestBand = 32;

    /// <summary>Beyond this many on a rank, the largest fronts outgrow the cache, and MUMPS's blocked kernels do better.</summary>
    private const int MostFrontalUnknowns = 600_000;
    private const double LargestBackwardError = 1e-11;

    private readonly SparsityPattern pattern;
    private readonly SparseMatrix restricted;
    private readonly IPivotlessFactor? pivotless;
    private readonly double[] keep;
    private readonly double[] right;
    private readonly double[] probe;
    private readonly double[] irregular;

    /// <summary>Powers of two that bring the diagonal near 1, or 0 for rows that are not free.</summary>
    private readonly double[] scales;

    /// <summary>On a few ranks: the quicker first.</summary>
    private readonly Lazy<SeamFactor?>[] seamed;
    private SeamFactor? currentSeam;
    private readonly bool[] wasFree;
    private (MatrixSum Matrix, long Version) definite;
    private PetscMatrix? native;
    private PetscFactor? pivoted;
    private Method current;

    /// <param name="coordinates">Of each unknown, one array an axis. Without them, a wide matrix is left to MUMPS.</param>
    public Factorization(SparsityPattern pattern, double[][]? coordinates = null)
    {
        SolverOptions.RequireExactInertia();
        this.pattern = pattern;
        restricted = new SparseMatrix(pattern);
        bool narrow = pattern.Layout.Ranks.Count == 1 && pattern.HalfBandwidth <= WidestBand;
        bool isFrontal =
            coordinates is not null
            && !SolverOptions.ReachMumps
            && pattern.Layout.Total <= MostFrontalUnknowns * pattern.Layout.Ranks.Count;
        Lazy<SeamFactor?> byMumps = new(() => SeamFactor.For(pattern, null));
        seamed = isFrontal ? [new(() => SeamFactor.For(pattern, coordinates)), byMumps] : [byMumps];
        IsCostly = !narrow;
        pivotless =
            narrow ? LineFactor.For(pattern) ?? new BandFactor(pattern)
            : isFrontal && pattern.Layout.Ranks.Count == 1 ? IPartialFactor.For(pattern, coordinates!)
            : null;
        wasFree = new bool[pattern.Layout.Owned];
        keep = pattern.Layout.NewVector();
        right = pattern.Layout.NewVector();
        probe = pattern.Layout.NewVector();
        scales = pattern.Layout.NewVector();
        irregular = [.. probe.Select((_, i) => Scramble.Signed((ulong)i))];
    }

    /// <summary>How the last matrix was factorised.</summary>
    private enum Method
    {
        /// <summary>It was not finite, or its factorisation failed.</summary>
        None,
        Pivotless,
        Seam,
        Mumps,
    }

    /// <summary>Whether a factorisation costs as much as many solves, as it does on a plane.</summary>
    public bool IsCostly { get; }

    /// <summary>Factorises, and says whether the matrix is positive definite; if not, Solve must not be used.</summary>
    public bool TryCholesky(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        if (Holds(matrix, free))
        {
            return true;
        }

        if (pivotless is null)
        {
            return Note(FactorScaled(matrix, free, onlySign: true), matrix, free) == 0;
        }

        // Up to its first nonpositive pivot, elimination without pivoting is stable, so this answer needs no check.
        bool isDefinite = Note(pivotless.Compute(matrix, free, stopsAtNegative: true), matrix, free) == 0;
        current = isDefinite ? Method.Pivotless : Method.None;
        return isDefinite;
    }

    /// <summary>
    /// Factorises any matrix and returns its number of negative eigenvalues, or null if it has no such number: a pivot
    /// was zero, or an entry is not finite. Every other failure throws, on all ranks.
    /// </summary>
    public int? Factor(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        if (Holds(matrix, free))
        {
            return 0;
        }

        if (
            pivotless?.Compute(matrix, free, stopsAtNegative: false) is int negatives
            && (negatives == 0 || SolvesAccurately(matrix, free))
        )
        {
            current = Method.Pivotless;
            return Note(negatives, matrix, free);
        }

        return Note(FactorScaled(matrix, free), matrix, free);
    }

    /// <summary>As Factor, for a caller that needs no inertia and checks its own solutions, as Newton's method does.</summary>
    public bool TryFactorUnchecked(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        definite = default;
        if (pivotless?.Compute(matrix, free, stopsAtNegative: false) is null)
        {
            return FactorScaled(matrix, free) is not null;
        }

        current = Method.Pivotless;
        return true;
    }

    /// <summary>Solves on the free unknowns and leaves zeros elsewhere. The two vectors may be the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(ReadOnlySpan<double> rightHandSide, Span<double> solution)
    {
        if (current == Method.None)
        {
            solution[..right.Length].Fill(double.NaN);
            return;
        }

        if (current == Method.Pivotless)
        {
            pivotless!.Solve(rightHandSide, solution);
            return;
        }

        for (int i = 0; i < right.Length; i++)
        {
            right[i] = scales[i] * rightHandSide[i];
        }

        if (current == Method.Seam)
        {
            currentSeam!.Solve(right, solution);
        }
        else
        {
            pivoted!.Solve(right, solution);
        }

        for (int i = 0; i < right.Length; i++)
        {
            solution[i] *= scales[i];
        }
    }

    public void Dispose()
    {
        foreach (var made in seamed.Where(one => one.IsValueCreated))
        {
            made.Value?.Dispose();
        }

        pivoted?.Dispose();
        native?.Dispose();
    }

    /// <summary>Whether the factors in hand are of this very matrix, and showed it to be positive definite.</summary>
    private bool Holds(in MatrixSum matrix, ReadOnlySpan<bool> free) =>
        !pattern.Layout.Ranks.Any(definite != (matrix, matrix.Matrix.Version) || !free.SequenceEqual(wasFree));

    /// <summary>Passes on a count of negative pivots. An added diagonal may change unseen, so such a matrix is not remembered.</summary>
    private int? Note(int? negatives, in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        definite = negatives == 0 && matrix.Diagonal is null ? (matrix, matrix.Matrix.Version) : default;
        free.CopyTo(wasFree);
        return negatives;
    }

    // MUMPS chooses pivots by their size, so it must not see that displacement and damage have different units.
    private int? FactorScaled(in MatrixSum matrix, ReadOnlySpan<bool> free, bool onlySign = false)
    {
        current = Method.None;
        Restrict(matrix, free);
        ChooseScales(matrix);
        if (pattern.Layout.Ranks.Any(!Equilibrate()))
        {
            return null;
        }

        foreach (var candidate in seamed)
        {
            if (candidate.Value?.Compute(restricted, free, onlySign) is int count)
            {
                (current, currentSeam) = (Method.Seam, candidate.Value);
                return count;
            }
        }

        native ??= pattern.CreatePetscMatrix();
        native.Assign(restricted.Values);
        pivoted ??= new PetscFactor(native);
        int? negatives = pivoted.Compute();
        current = Method.Mumps;
        return negatives;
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

    // Without pivoting, a nearly singular leading block spoils both the solutions and the inertia, and no error is raised.
    // Each row's residual is set against that row's own terms (Oettli and Prager), so no scaling changes the answer.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SolvesAccurately(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        Restrict(matrix, free);
        ChooseScales(matrix);
        for (int i = 0; i < right.Length; i++)
        {
            right[i] = keep[i] == 0 ? 0 : irregular[i] / scales[i];
        }

        pivotless!.Solve(right, probe);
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
}

/// <summary>Matrix − Shift × Mass + Diagonal, on one pattern.</summary>
internal readonly record struct MatrixSum(
    SparseMatrix Matrix,
    double Shift = 0,
    SparseMatrix? Mass = null,
    double[]? Diagonal = null
)
{
    /// <summary>The size of a diagonal entry's terms, which is the scale of its row even where they cancel.</summary>
    public double DiagonalSize(int row)
    {
        int k = Matrix.Pattern.Diagonal[row];
        return Math.Abs(Matrix.Values[k])
            + Math.Abs(Shift * (Mass ?? Matrix).Values[k])
            + Math.Abs(Diagonal?[row] ?? 0);
    }
}
