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

    private readonly SparsityPattern pattern;
    private readonly IPivotlessFactor? pivotless;
    private readonly double[] right;

    /// <summary>On a few ranks: the quicker first.</summary>
    private readonly Lazy<SeamFactor?>[] seamed;

    // What the factors in hand are of, if that is positive definite.
    private readonly bool[] wasFree;
    private (MatrixSum Matrix, long Version) definite;

    private SeamFactor? currentSeam;
    private PetscMatrix? native;
    private PetscFactor? pivoted;
    private Method current;

    /// <param name="coordinates">Of each unknown, one array an axis. Without them, a wide matrix is left to MUMPS.</param>
    public Factorization(SparsityPattern pattern, double[][]? coordinates = null)
    {
        SolverOptions.RequireExactInertia();
        this.pattern = pattern;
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
        right = pattern.Layout.NewVector();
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

    /// <summary>A definite matrix on one rank never needs it.</summary>
    private RestrictedMatrix Restricted => field ??= new(pattern);

    /// <summary>Factorises, and says whether the matrix is positive definite; if not, Solve must not be used.</summary>
    public bool TryCholesky(in MatrixSum matrix, ReadOnlySpan<bool> free)
    {
        if (IsKnownDefinite(matrix, free))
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
        if (IsKnownDefinite(matrix, free))
        {
            return 0;
        }

        if (
            pivotless?.Compute(matrix, free, stopsAtNegative: false) is int negatives
            && (negatives == 0 || Restricted.IsSolvedAccurately(pivotless, matrix, free))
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

        Restricted.Scale(rightHandSide, right);
        if (current == Method.Seam)
        {
            currentSeam!.Solve(right, solution);
        }
        else
        {
            pivoted!.Solve(right, solution);
        }

        Restricted.Scale(solution, solution);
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
    private bool IsKnownDefinite(in MatrixSum matrix, ReadOnlySpan<bool> free) =>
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
        if (Restricted.Scaled(matrix, free) is not { } restricted)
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
}
