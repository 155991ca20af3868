using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Tests.Numerics;

/// <summary>
/// Not a film: the quadratic energy whose Rayleigh quotient is ∫ (aβ′² + b (w′ − cβ)²) / ∫ β², with w = 0 at both ends
/// (Pham, Marigo and Maurini, 2011). Unknowns alternate between β and w.
/// </summary>
internal sealed class QuotientEnergy : IDiscreteEnergy
{
    private readonly int elements;
    private readonly int[] cells;
    private readonly SparseMatrix stiffness;

    public QuotientEnergy(double a, double b, double c, int elements)
    {
        this.elements = elements;
        int Beta(int node) => Math.Min(2 * node, (2 * elements) - 1);
        int W(int node) => node == 0 || node == elements ? -1 : (2 * node) - 1;
        cells = [.. Enumerable.Range(0, elements).SelectMany(e => new[] { Beta(e), Beta(e + 1), W(e), W(e + 1) })];
        Pattern = SparsityPattern.FromGroups(new Layout(Ranks.Self, 2 * elements, []), cells, 4);
        (Field beta, Field w) = (
            new("beta")
            {
                Lower = 0,
                Upper = 1,
                CanHeal = false,
            },
            new("w")
        );
        Traits = new UnknownTraits(
            [beta, w],
            [.. Enumerable.Range(0, 2 * elements).Select(i => i % 2 == 0 || i == (2 * elements) - 1 ? beta : w)]
        );
        Coordinates =
        [
            [.. Enumerable.Range(0, 2 * elements).Select(i => (i + 1) / 2 / (double)elements)],
        ];
        RestDirection = new double[2 * elements];
        double[] slope = [-elements, elements, 0, 0];
        double[] mismatch = [-c / 2, -c / 2, -elements, elements];
        stiffness = Assemble((i, j) => (a * slope[i] * slope[j]) + (b * mismatch[i] * mismatch[j]));
    }

    public SparsityPattern Pattern { get; }

    public UnknownTraits Traits { get; }

    public double[][] Coordinates { get; }

    public double[] RestDirection { get; }

    public double Evaluate(double load, ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient = gradient.IsEmpty ? new double[x.Length] : gradient;
        stiffness.Multiply(x, gradient);
        return Vectors.Dot(x, gradient) / 2;
    }

    public void Hessian(double load, ReadOnlySpan<double> x, SparseMatrix hessian) =>
        stiffness.Values.CopyTo(hessian.Edit());

    // The quotient gives w no mass; a trace of it keeps the matrix definite.
    public SparseMatrix Mass(ModeNorm norm) =>
        Assemble(
            (i, j) =>
                i != j ? 0
                : i < 2 ? 0.5
                : 1e-9
        );

    private SparseMatrix Assemble(Func<int, int, double> density)
    {
        var matrix = new SparseMatrix(Pattern);
        foreach (int[] cell in cells.Chunk(4))
        {
            for (int k = 0; k < 16; k++)
            {
                if (cell[k / 4] >= 0 && cell[k % 4] >= 0)
                {
                    matrix.Edit()[Pattern.Find(cell[k / 4], cell[k % 4])] += density(k / 4, k % 4) / elements;
                }
            }
        }

        return matrix;
    }
}
