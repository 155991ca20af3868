using ThinFilm.Interop.Mpi;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Algebra;

/// <summary>A substructure that MUMPS factorises, with pivoting.</summary>
internal sealed class MumpsSubstructure : ISubstructure
{
    private readonly InnerUnknowns inner;

    /// <summary>The upper triangle of [A_II A_IB; A_BI 0], and where each of its entries lies among the pattern's.</summary>
    private readonly int[] sources;
    private readonly double[] values;

    /// <summary>The entries of A_IB, by inner row, place on the seam and place among the values.</summary>
    private readonly (int Row, int Place, int Entry)[] couplings;
    private readonly double[] right;
    private readonly double[] solution;
    private readonly double[] complement;
    private readonly PetscMatrix matrix;
    private readonly PetscFactor factor;

    public MumpsSubstructure(InnerUnknowns inner)
    {
        this.inner = inner;
        (int rows, int[] touched) = (inner.Rows.Length, inner.Touched);
        List<int> rowStart = [0];
        List<(int Column, int Source)> entries = [];
        List<(int, int, int)> coupled = [];
        for (int index = 0; index < rows; index++)
        {
            foreach (var entry in inner.Entries(index).Where(entry => entry.Column >= index))
            {
                if (entry.Column >= rows)
                {
                    coupled.Add((index, touched[entry.Column - rows], entries.Count));
                }

                entries.Add(entry);
            }

            rowStart.Add(entries.Count);
        }

        sources = [.. entries.Select(entry => entry.Source)];
        couplings = [.. coupled];
        int[] columns = [.. entries.Select(entry => entry.Column), .. Enumerable.Range(rows, touched.Length)];
        values = new double[columns.Length];
        right = new double[rows + touched.Length];
        solution = new double[right.Length];
        complement = new double[touched.Length * touched.Length];
        matrix = new PetscMatrix(
            Ranks.Self,
            [.. rowStart, .. Enumerable.Range(entries.Count + 1, touched.Length)],
            columns
        );
        factor = new PetscFactor(matrix, kept: touched.Length);
    }

    public int? Condense(ReadOnlySpan<double> entries, ReadOnlySpan<bool> free, double[] seam, int size)
    {
        int[] touched = inner.Touched;
        for (int k = 0; k < sources.Length; k++)
        {
            values[k] = entries[sources[k]];
        }

        matrix.Assign(values);
        int? negatives = factor.Compute();
        if (negatives is null || touched.Length == 0)
        {
            return negatives;
        }

        factor.ReadComplement(complement);
        for (int column = 0; column < touched.Length; column++)
        {
            for (int row = column; row < touched.Length; row++)
            {
                seam[(touched[column] * size) + touched[row]] += complement[(column * touched.Length) + row];
            }
        }

        return negatives;
    }

    public void Reduce(ReadOnlySpan<double> b, double[] seam)
    {
        inner.Gather(b, right);
        factor.Solve(right, solution);
        foreach (var (row, place, entry) in couplings)
        {
            seam[place] -= values[entry] * solution[row];
        }
    }

    public void Expand(ReadOnlySpan<double> b, double[] seam, Span<double> x)
    {
        inner.Gather(b, right);
        foreach (var (row, place, entry) in couplings)
        {
            right[row] -= values[entry] * seam[place];
        }

        factor.Solve(right, solution);
        inner.Scatter(solution, x);
    }

    public void Dispose()
    {
        factor.Dispose();
        matrix.Dispose();
    }
}
