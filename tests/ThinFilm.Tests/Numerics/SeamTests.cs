using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Interop.Mpi;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Tests.Numerics;

/// <summary>How a plane is cut into parts, and factorised across their seam.</summary>
public class SeamTests : InProcess
{
    private const int Side = 9;
    private const int Size = Side * Side;

    private static readonly bool[] AllFree = [.. Enumerable.Repeat(true, Size)];
    private static readonly double[][] Coordinates =
    [
        [.. Enumerable.Range(0, Size).Select(i => (double)(i % Side))],
        [.. Enumerable.Range(0, Size).Select(i => (double)(i / Side))],
    ];

    [Test]
    public void BisectionGivesEqualPartsWithShortSeams([Values(2, 3, 4, 7, 16)] int parts)
    {
        const int Cells = 24;
        var mesh = Triangulation
            .Rectangle(1, 1, Cells, Cells)
            .WithEdges(EdgeCondition.Free, new Dictionary<string, EdgeCondition>());
        int[][] split = Bisection.Split(mesh, parts);
        Assert.That(split.SelectMany(part => part).Order(), Is.EqualTo(Enumerable.Range(0, mesh.CellCount)));
        Assert.That(
            split.Select(part => part.Length),
            Has.Exactly(parts).EqualTo((double)mesh.CellCount / parts).Within(0.99)
        );

        // Square parts would share 2 (√parts − 1) lines of nodes.
        int repeated =
            split.Sum(part => part.SelectMany(cell => mesh.Cell(cell).ToArray()).Distinct().Count()) - mesh.NodeCount;
        Assert.That(repeated, Is.LessThan(1.5 * 2 * (Math.Sqrt(parts) - 1) * (Cells + 1)));
    }

    [Test]
    public void TheInertiaAndTheSolutionAreThoseOfTheWholeMatrix(
        [Values(0, 1, 4, Size)] int seamEvery,
        [Values] bool isFrontal
    )
    {
        var matrix = Grid();
        using var factor = new SeamFactor(
            matrix.Pattern,
            [.. Enumerable.Range(0, Size).Where(row => seamEvery > 0 && row % seamEvery == 0)],
            isFrontal ? Coordinates : null
        );
        var random = new Random(seamEvery);
        foreach (double diagonal in new[] { 4, 1, 0.3, -1, 4 })
        {
            double[] dense = new double[Size * Size];
            for (int row = 0; row < Size; row++)
            {
                foreach (int column in matrix.Pattern.Row(row).ToArray().Where(column => column >= row))
                {
                    double entry = column == row ? diagonal + random.NextDouble() : random.NextDouble();
                    matrix.Edit()[matrix.Pattern.Find(row, column)] = matrix.Edit()[matrix.Pattern.Find(column, row)] =
                        entry;
                    dense[(row * Size) + column] = dense[(column * Size) + row] = entry;
                }
            }

            double[] eigenvalues = new double[Size];
            Lapack.Diagonalize(dense, eigenvalues);
            Assert.That(factor.Compute(matrix, AllFree), Is.EqualTo(eigenvalues.Count(value => value < 0)));
            double[] x = [.. Enumerable.Range(0, Size).Select(_ => random.NextDouble())];
            double[] solution = new double[Size];
            matrix.Multiply(x, solution);
            factor.Solve(solution, solution);
            Assert.That(solution, Is.EqualTo(x).Within(1e-9));
        }
    }

    // The whole matrix is far from singular, but the first row, whose neighbours are on the seam, cannot be its pivot.
    [Test]
    public void APivotThatShouldCrossTheSeamGivesNoAnswer(
        [Values(0, 1e-14, -1e-14)] double pivot,
        [Values] bool isFrontal
    )
    {
        var matrix = Grid();
        Array.Fill(matrix.Edit(), 0.3);
        Array.ForEach(matrix.Pattern.Diagonal, place => matrix.Edit()[place] = 2);
        using var factor = new SeamFactor(matrix.Pattern, [1, Side], isFrontal ? Coordinates : null);
        Assert.That(factor.Compute(matrix, AllFree), Is.Zero);
        matrix.Edit()[0] = pivot;
        Assert.That(factor.Compute(matrix, AllFree), Is.Null);
    }

    private static SparseMatrix Grid()
    {
        var edges = Enumerable.Range(0, Size).SelectMany(i => new[] { i, i % Side == 0 ? -1 : i - 1, i, i - Side });
        return new SparseMatrix(SparsityPattern.FromGroups(new Layout(Ranks.Self, Size, []), [.. edges], 2));
    }
}
