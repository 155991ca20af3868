using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra.Frontal;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Hpc.Algebra;

/// <summary>A substructure that leaves its held unknowns out, and does not pivot.</summary>
internal sealed class FrontalSubstructure : ISubstructure
{
    private readonly InnerUnknowns inner;

    /// <summary>The rows [A_II A_IB], and where each of their entries lies among the pattern's.</summary>
    private readonly SparseMatrix matrix;
    private readonly int[] sources;
    private readonly IPartialFactor factor;
    private readonly bool[] isFree;
    private readonly double[] vector;

    /// <param name="coordinates">Of each owned unknown, one array an axis.</param>
    public FrontalSubstructure(InnerUnknowns inner, double[][] coordinates)
    {
        this.inner = inner;
        (int rows, int kept) = (inner.Rows.Length, inner.Touched.Length);
        List<int> rowStart = [0];
        List<(int Column, int Source)> entries = [];
        for (int index = 0; index < rows; index++)
        {
            entries.AddRange(inner.Entries(index));
            rowStart.Add(entries.Count);
        }

        sources = [.. entries.Select(entry => entry.Source)];
        var pattern = new SparsityPattern(
            new Layout(Ranks.Self, rows + kept, []),
            [.. rowStart, .. Enumerable.Range(entries.Count + 1, kept)],
            [.. entries.Select(entry => entry.Column), .. Enumerable.Range(rows, kept)]
        );
        matrix = new SparseMatrix(pattern);
        factor = IPartialFactor.For(
            pattern,
            Array.ConvertAll(coordinates, axis => Array.ConvertAll(inner.Rows, row => axis[row])),
            kept
        );
        (isFree, vector) = (new bool[rows + kept], new double[rows + kept]);
        Array.Fill(isFree, true);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? Condense(ReadOnlySpan<double> entries, ReadOnlySpan<bool> free, double[] seam, int size)
    {
        double[] values = matrix.Edit();
        for (int k = 0; k < sources.Length; k++)
        {
            values[k] = entries[sources[k]];
        }

        for (int index = 0; index < inner.Rows.Length; index++)
        {
            isFree[index] = free[inner.Rows[index]];
        }

        int? negatives = factor.Compute(new(matrix), isFree, stopsAtNegative: false);
        if (negatives is not null)
        {
            factor.AddComplement(inner.Touched, seam, size);
        }

        return negatives;
    }

    public void Reduce(ReadOnlySpan<double> b, double[] seam)
    {
        inner.Gather(b, vector);
        var kept = vector.AsSpan(inner.Rows.Length);
        kept.Clear();
        factor.Forward(vector, kept);
        for (int k = 0; k < kept.Length; k++)
        {
            seam[inner.Touched[k]] += kept[k];
        }
    }

    public void Expand(ReadOnlySpan<double> b, double[] seam, Span<double> x)
    {
        for (int k = 0; k < inner.Touched.Length; k++)
        {
            vector[inner.Rows.Length + k] = seam[inner.Touched[k]];
        }

        factor.Backward(vector.AsSpan(inner.Rows.Length), vector);
        inner.Scatter(vector, x);
    }

    public void Dispose() { }
}
