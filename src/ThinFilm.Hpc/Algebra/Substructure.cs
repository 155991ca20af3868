using ThinFilm.Interop.Mpi;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Algebra;

/// <summary>One rank's inner unknowns I, which touch no other rank's, factorised on that rank alone. B are those on the seam.</summary>
internal sealed class Substructure : IDisposable
{
    /// <summary>The owned rows that are inner.</summary>
    private readonly int[] inner;

    /// <summary>The places on the seam of the unknowns that inner rows touch, in ascending order.</summary>
    private readonly int[] touched;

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

    /// <param name="places">Of each extended unknown, its place on the seam, or −1. Some owned row must have none.</param>
    public Substructure(SparsityPattern pattern, int[] places)
    {
        inner = [.. Enumerable.Range(0, pattern.Layout.Owned).Where(row => places[row] < 0)];
        var neighbours = inner.SelectMany(row => pattern.Row(row).ToArray()).Select(column => places[column]);
        touched = [.. neighbours.Where(place => place >= 0).Distinct().Order()];
        int[] local = Array.ConvertAll(places, place =>
            place < 0 ? -1 : inner.Length + Array.BinarySearch(touched, place)
        );
        foreach (var (index, row) in inner.Index())
        {
            local[row] = index;
        }

        List<int> rowStart = [0];
        List<(int Column, int Source)> entries = [];
        List<(int, int, int)> coupled = [];
        foreach (var (index, row) in inner.Index())
        {
            var upper = Enumerable
                .Range(pattern.RowStart[row], pattern.Row(row).Length)
                .Select(k => (Column: local[pattern.Columns[k]], Source: k))
                .Where(entry => entry.Column >= index);
            foreach (var entry in upper.Order())
            {
                if (entry.Column >= inner.Length)
                {
                    coupled.Add((index, touched[entry.Column - inner.Length], entries.Count));
                }

                entries.Add(entry);
            }

            rowStart.Add(entries.Count);
        }

        sources = [.. entries.Select(entry => entry.Source)];
        couplings = [.. coupled];
        int[] columns = [.. entries.Select(entry => entry.Column), .. Enumerable.Range(inner.Length, touched.Length)];
        values = new double[columns.Length];
        right = new double[inner.Length + touched.Length];
        solution = new double[right.Length];
        complement = new double[touched.Length * touched.Length];
        matrix = new PetscMatrix(
            Ranks.Self,
            [.. rowStart, .. Enumerable.Range(entries.Count + 1, touched.Length)],
            columns
        );
        factor = new PetscFactor(matrix, kept: touched.Length);
    }

    /// <summary>Adds −A_BI A_II⁻¹ A_IB to the lower triangle, by columns, of the seam's matrix.</summary>
    /// <returns>The number of negative eigenvalues of A_II, or null if it is singular.</returns>
    public int? Condense(ReadOnlySpan<double> entries, double[] seam, int size)
    {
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

    /// <summary>Adds −A_BI A_II⁻¹ b_I to the seam's right-hand side.</summary>
    public void Reduce(ReadOnlySpan<double> b, double[] seam)
    {
        Gather(b);
        factor.Solve(right, solution);
        foreach (var (row, place, entry) in couplings)
        {
            seam[place] -= values[entry] * solution[row];
        }
    }

    /// <summary>Sets x_I = A_II⁻¹ (b_I − A_IB x_B).</summary>
    public void Expand(ReadOnlySpan<double> b, double[] seam, Span<double> x)
    {
        Gather(b);
        foreach (var (row, place, entry) in couplings)
        {
            right[row] -= values[entry] * seam[place];
        }

        factor.Solve(right, solution);
        for (int index = 0; index < inner.Length; index++)
        {
            x[inner[index]] = solution[index];
        }
    }

    public void Dispose()
    {
        factor.Dispose();
        matrix.Dispose();
    }

    private void Gather(ReadOnlySpan<double> b)
    {
        for (int index = 0; index < inner.Length; index++)
        {
            right[index] = b[inner[index]];
        }
    }
}
