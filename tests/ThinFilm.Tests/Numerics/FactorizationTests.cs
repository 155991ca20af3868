using ThinFilm.Hpc.Algebra;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Tests.Numerics;

public class FactorizationTests : InProcess
{
    private const int Banded = 6;
    private const int TooWideForABand = 40;

    [Test]
    public void NeitherASingularNorANonFiniteMatrixIsDefiniteOrSpoilsTheNext(
        [Values(Banded, TooWideForABand)] int size,
        [Values(1, double.NaN, double.PositiveInfinity, double.NegativeInfinity)] double entry,
        [Values] bool onDiagonal
    )
    {
        // Its leading block is all ones, and so singular, but for the entry.
        bool IsChosen(int i, int j) => onDiagonal ? i == 1 && j == 1 : i != j;
        var bad = Dense(size, (i, j) => i < 2 && j < 2 ? (IsChosen(i, j) ? entry : 1)
            : i == j ? 1
            : 0);
        bool[] free = [.. Enumerable.Repeat(true, size)];
        using var factorization = new Factorization(bad.Pattern);
        Assert.That(factorization.TryCholesky(new(bad), free), Is.False);
        Assert.That(factorization.Factor(new(bad), free), Is.Null);
        Assert.That(factorization.Factor(new(Dense(size, (i, j) => i != j ? 0.01
                        : i < 3 ? -1
                        : 1)), free), Is.EqualTo(3));
    }

    [Test]
    public void RowsOfAnyScaleGiveTheSameInertiaAndSolution(
        [Values(Banded, TooWideForABand)] int size,
        [Values(1e-12, 1, 1e12)] double unit,
        [Values(1e-18, 1)] double pivot
    )
    {
        double Unit(int i) => i % 2 == 0 ? 1 : unit;
        double Entry(int i, int j) =>
            i + j == 0 ? pivot
            : i == j ? 3
            : i + j == 1 ? 2
            : 0.01;
        var matrix = Dense(size, (i, j) => Unit(i) * Entry(i, j) * Unit(j));
        double[] x = [.. Enumerable.Range(0, size).Select(i => 1 / Unit(i))];
        double[] solution = new double[size];
        matrix.Multiply(x, solution);
        using var factorization = new Factorization(matrix.Pattern);
        Assert.That(factorization.Factor(new(matrix), [.. Enumerable.Repeat(true, size)]), Is.EqualTo(1));
        factorization.Solve(solution, solution);
        Assert.That(solution, Is.EqualTo(x).Within(1e-8).Percent);
    }

    [Test]
    public void DelayedPivotsGetMoreWorkspace()
    {
        // The adjacency of a grid, whose eigenvalues come in pairs ±λ. With so small a diagonal, pivots are put off.
        const int Width = 60;
        const int Height = 61;
        const int Size = Width * Height;
        var edges = Enumerable.Range(0, Size).SelectMany(i => new[] { i, i % Width == 0 ? -1 : i - 1, i, i - Width });
        var matrix = new SparseMatrix(SparsityPattern.FromGroups(new Layout(Ranks.Self, Size, []), [.. edges], 2));
        var random = new Random(1);
        double[] weights = [.. Enumerable.Range(0, Size).Select(_ => Math.Pow(10, -12 * random.NextDouble()))];
        Array.Fill(matrix.Edit(), 1);
        for (int i = 0; i < Size; i++)
        {
            matrix.Edit()[matrix.Pattern.Diagonal[i]] = 1e-8 * weights[i];
        }

        using var factorization = new Factorization(matrix.Pattern);
        Assert.That(factorization.Factor(new(matrix), [.. Enumerable.Repeat(true, Size)]), Is.EqualTo(Size / 2));
    }

    private static SparseMatrix Dense(int size, Func<int, int, double> entry)
    {
        var layout = new Layout(Ranks.Self, size, []);
        var matrix = new SparseMatrix(SparsityPattern.FromGroups(layout, [.. Enumerable.Range(0, size)], size));
        for (int k = 0; k < size * size; k++)
        {
            matrix.Edit()[k] = entry(k / size, k % size);
        }

        return matrix;
    }
}
