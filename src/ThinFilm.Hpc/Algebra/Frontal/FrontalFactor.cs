namespace ThinFilm.Hpc.Algebra.Frontal;

/// <summary>
/// A multifrontal LDLᵀ (Duff and Reid, 1983) whose fronts shrink to the unknowns that are free. Most of a plane's damage is
/// held, and a library can leave it out only by a new analysis, which costs more than the factorisation. The two sides of
/// the first cut know nothing of each other, and may be worked on at once.
/// </summary>
internal sealed unsafe class FrontalFactor<T> : IPartialFactor
    where T : unmanaged, ILanes<T>
{
    /// <summary>With fewer unknowns, half a solve takes no longer than handing it to another core.</summary>
    private const int FewestUnknownsToShare = 2000;

    private readonly int kept;
    private readonly bool[] wasFree;

    /// <summary>Both, or none if the matrix is small.</summary>
    private readonly FrontRun<T>[] sides;
    private readonly FrontRun<T> rest;

    /// <summary>A right-hand side for each side, since both change it on the cut. The first then becomes the solution.</summary>
    private readonly double[][] vectors;

    /// <param name="coordinates">Of each unknown, one array an axis.</param>
    /// <param name="kept">So many last unknowns are not eliminated. Their rows are not read.</param>
    public FrontalFactor(SparsityPattern pattern, double[][] coordinates, int kept = 0)
    {
        this.kept = kept;
        int count = pattern.Layout.Owned;
        var fronts = Dissection.Of(pattern, coordinates, kept);
        var later = new LaterEntries(pattern, fronts);
        FrontRun<T> Run(Range range) => new(fronts[range], later, count);
        bool isSplit = count >= FewestUnknownsToShare && fronts[^1].Children == 2;
        int second = Array.FindIndex(fronts, front => front.Depth == 1) + 1;
        sides = isSplit ? [Run(..second), Run(second..^1)] : [];
        rest = Run(isSplit ? ^1.. : ..);
        wasFree = new bool[count];
        vectors = isSplit ? [new double[count], new double[count]] : [new double[count]];
    }

    public int? Compute(in MatrixSum matrix, ReadOnlySpan<bool> free, bool stopsAtNegative)
    {
        free.CopyTo(wasFree);
        var whole = matrix;
        int?[] counts = [0, 0];
        bool IsDecided() => stopsAtNegative && (counts[0] > 0 || counts[1] > 0);
        OnEachSide(side => counts[side] = IsDecided() ? 0 : sides[side].Compute(whole, wasFree, stopsAtNegative, []));
        if (IsDecided())
        {
            return 1;
        }

        return counts[0] + counts[1] is int onSides
            ? onSides + rest.Compute(matrix, wasFree, stopsAtNegative, sides)
            : null;
    }

    public void Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        Forward(right, []);
        Backward([], solution);
    }

    public void Forward(ReadOnlySpan<double> right, Span<double> onKept)
    {
        foreach (double[] vector in vectors)
        {
            right[..wasFree.Length].CopyTo(vector);
        }

        var onCut = sides is [] ? [] : rest.LastUnknowns;
        foreach (int unknown in onCut)
        {
            vectors[1][unknown] = 0;
        }

        OnEachSide(side => sides[side].Forward(vectors[side]));
        foreach (int unknown in onCut)
        {
            vectors[0][unknown] += vectors[1][unknown];
        }

        rest.Forward(vectors[0]);
        vectors[0].AsSpan(^kept).CopyTo(onKept);
    }

    public void Backward(ReadOnlySpan<double> onKept, Span<double> solution)
    {
        double[] x = vectors[0];
        Array.Clear(x);
        onKept.CopyTo(x.AsSpan(^kept));
        rest.Backward(x);
        OnEachSide(side => sides[side].Backward(x));
        x.CopyTo(solution);
    }

    public void AddComplement(ReadOnlySpan<int> places, Span<double> target, int size)
    {
        ReadOnlySpan<int> unknowns = rest.Result.Unknowns;
        int first = wasFree.Length - kept;
        double* column = rest.Result.Values;
        for (int j = 0; j < unknowns.Length; j++, column += Panel<T>.Padded(unknowns.Length))
        {
            var to = target.Slice(places[unknowns[j] - first] * size, size);
            for (int i = j; i < unknowns.Length; i++)
            {
                to[places[unknowns[i] - first]] += column[i];
            }
        }
    }

    private void OnEachSide(Action<int> work)
    {
        if (sides is not [])
        {
            SecondCore.Share(work);
        }
    }
}
