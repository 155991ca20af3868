using ThinFilm.Interop.Mpi;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Algebra;

/// <summary>
/// LDLᵀ over a few ranks that gives the same bits every time. Parallel MUMPS does not: it adds what other ranks send in the
/// order of arrival, and a crack pattern can turn on the last bit. Here each rank eliminates its inner unknowns by itself,
/// and all factorise the dense Schur complement on the seam between them. The inertias of the parts add up (Haynsworth).
/// Every method is collective.
/// </summary>
internal sealed class SeamFactor : IDisposable
{
    /// <summary>The seam's factorisation is not shared out, so beyond these it would cost more than the ranks' own.</summary>
    private const int MostRanks = 4;
    private const int LongestSeam = 3000;

    private const double LargestBackwardError = 1e-11;

    private readonly SparsityPattern pattern;
    private readonly int size;

    /// <summary>Of each extended unknown, its place on the seam, or −1.</summary>
    private readonly int[] places;
    private readonly int[] ownSeam;
    private readonly ISubstructure? part;
    private readonly double[] seam;
    private readonly double[] reduced;
    private readonly long[] pivots;
    private bool wasChecked;

    /// <param name="ownSeam">Owned rows, without which no entry joins two ranks.</param>
    /// <param name="coordinates">Of each owned unknown, one array an axis. Without them the inside is left to MUMPS, which is slower but pivots.</param>
    public SeamFactor(SparsityPattern pattern, int[] ownSeam, double[][]? coordinates = null)
    {
        (this.pattern, this.ownSeam) = (pattern, ownSeam);
        size = (int)Ranks.Sum(ownSeam.Length);
        int first = Ranks.SumBefore(ownSeam.Length);
        double[] owned = pattern.Layout.NewVector();
        Array.Fill(owned, -1);
        foreach (var (index, row) in ownSeam.Index())
        {
            owned[row] = first + index;
        }

        places = Array.ConvertAll(pattern.Layout.Extend(owned).ToArray(), place => (int)place);
        part =
            ownSeam.Length == owned.Length ? null
            : coordinates is null ? new MumpsSubstructure(new InnerUnknowns(pattern, places))
            : new FrontalSubstructure(new InnerUnknowns(pattern, places), coordinates);
        (seam, reduced, pivots) = (new double[size * size], new double[size], new long[size]);
    }

    private Ranks Ranks => pattern.Layout.Ranks;

    /// <summary>Null on one rank, and where parallel MUMPS is much the faster.</summary>
    public static SeamFactor? For(SparsityPattern pattern, double[][]? coordinates)
    {
        var layout = pattern.Layout;
        if (layout.Ranks.Count is 1 or > MostRanks)
        {
            return null;
        }

        // Of two unknowns that join two ranks, the one on the lower rank goes to the seam.
        bool TouchesHigherRank(int row) => layout.GlobalIndex(pattern.Row(row)[^1]) >= layout.First + layout.Owned;
        int[] rows = [.. Enumerable.Range(0, layout.Owned).Where(TouchesHigherRank)];
        return layout.Ranks.Sum(rows.Length) <= LongestSeam ? new SeamFactor(pattern, rows, coordinates) : null;
    }

    /// <summary>The number of negative eigenvalues; null if this order of elimination cannot tell it safely.</summary>
    /// <param name="matrix">Scaled so that its diagonal is near 1.</param>
    /// <param name="free">The other unknowns have rows of the identity.</param>
    /// <param name="onlySign">Whether any positive count will do for a matrix that is not definite; its factors must then not be used.</param>
    public int? Compute(SparseMatrix matrix, ReadOnlySpan<bool> free, bool onlySign = false)
    {
        Array.Clear(seam);
        int? own = part is null ? 0 : part.Condense(matrix.Values, free, seam, size);
        AddOwnSeam(matrix.Values);
        Ranks.Sum(seam);
        int? shared = Lapack.FactorIndefinite(seam, pivots);
        bool isSingular = own is null || shared is null;
        double negatives = Ranks.Sum(isSingular ? double.NaN : own!.Value + (Ranks.IsRoot ? shared!.Value : 0));
        if (double.IsNaN(negatives))
        {
            return null;
        }

        if (negatives > 0 && onlySign)
        {
            return 1;
        }

        // No pivot crosses the seam, which is stable only if the matrix is definite. The first is checked in any case,
        // as a test of the libraries.
        if ((negatives > 0 || !wasChecked) && !SolvesAccurately(matrix, free))
        {
            return null;
        }

        wasChecked = true;
        return (int)negatives;
    }

    /// <summary>The two vectors may be the same.</summary>
    public void Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        Array.Clear(reduced);
        foreach (int row in ownSeam)
        {
            reduced[places[row]] = right[row];
        }

        part?.Reduce(right, reduced);
        Ranks.Sum(reduced);
        Lapack.SolveIndefinite(seam, pivots, reduced);
        part?.Expand(right, reduced, solution);
        foreach (int row in ownSeam)
        {
            solution[row] = reduced[places[row]];
        }
    }

    public void Dispose() => part?.Dispose();

    private void AddOwnSeam(ReadOnlySpan<double> entries)
    {
        foreach (int row in ownSeam)
        {
            for (int k = pattern.RowStart[row]; k < pattern.RowStart[row + 1]; k++)
            {
                if (places[pattern.Columns[k]] >= places[row])
                {
                    seam[(places[row] * size) + places[pattern.Columns[k]]] += entries[k];
                }
            }
        }
    }

    private bool SolvesAccurately(SparseMatrix matrix, ReadOnlySpan<bool> free)
    {
        var layout = pattern.Layout;
        double[] right = layout.NewVector();
        for (int row = 0; row < right.Length; row++)
        {
            right[row] = free[row] ? Scramble.Signed((ulong)(layout.First + row)) : 0;
        }

        (double[] solution, double[] product) = (layout.NewVector(), layout.NewVector());
        Solve(right, solution);
        matrix.Multiply(solution, product);
        Vectors.AddScaled(product, -1, right, product);
        double terms = layout.Norm(solution) + layout.Norm(right);
        return layout.Norm(product) <= LargestBackwardError * terms && double.IsFinite(terms);
    }
}
