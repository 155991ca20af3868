using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Tests.Numerics;

/// <summary>The coefficients of a polynomial in one unknown, from the constant upwards, at a load.</summary>
internal delegate double[] Well(double load);

/// <summary>
/// Not a film: each unknown lies in a polynomial well of its own, and has unit mass. So the eigenvalues are the wells'
/// curvatures, and every branch is known in closed form.
/// </summary>
internal sealed class SeparableEnergy(Field field, params Well[] wells) : IDiscreteEnergy
{
    public SparsityPattern Pattern { get; } =
        SparsityPattern.FromGroups(new Layout(Ranks.Self, wells.Length, []), [.. Enumerable.Range(0, wells.Length)], 1);

    public UnknownTraits Traits { get; } = new([field], [.. wells.Select(_ => field)]);

    public double[][] Coordinates { get; } =
    [
        [.. wells.Select((_, i) => (double)i)],
    ];

    public double[] RestDirection { get; } = new double[wells.Length];

    public double Evaluate(double load, ReadOnlySpan<double> x, Span<double> gradient)
    {
        double energy = 0;
        for (int i = 0; i < wells.Length; i++)
        {
            double[] well = wells[i](load);
            energy += ValueOf(well, x[i]);
            if (!gradient.IsEmpty)
            {
                gradient[i] = ValueOf(Derivative(well), x[i]);
            }
        }

        return energy;
    }

    public void Hessian(double load, ReadOnlySpan<double> x, SparseMatrix hessian)
    {
        for (int i = 0; i < wells.Length; i++)
        {
            hessian.Edit()[Pattern.Diagonal[i]] = ValueOf(Derivative(Derivative(wells[i](load))), x[i]);
        }
    }

    public SparseMatrix Mass(ModeNorm norm)
    {
        var mass = new SparseMatrix(Pattern);
        Array.Fill(mass.Edit(), 1);
        return mass;
    }

    private static double[] Derivative(double[] polynomial) =>
        [.. polynomial.Select((coefficient, power) => power * coefficient).Skip(1)];

    private static double ValueOf(double[] polynomial, double x) =>
        polynomial.Select((coefficient, power) => coefficient * Math.Pow(x, power)).Sum();
}
