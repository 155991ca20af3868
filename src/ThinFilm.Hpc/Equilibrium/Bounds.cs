using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>The box of admissible states: damage between a floor and 1, displacements unbounded.</summary>
internal sealed class Bounds(IDiscreteEnergy energy)
{
    private readonly Layout layout = energy.Pattern.Layout;

    public double[] Lower { get; } = Array.ConvertAll(energy.IsDamage, damage => damage ? 0 : double.NegativeInfinity);

    public double[] Upper { get; } = Array.ConvertAll(energy.IsDamage, damage => damage ? 1 : double.PositiveInfinity);

    /// <summary>Forbids healing below the damage of this state.</summary>
    public void SetFloor(ReadOnlySpan<double> state)
    {
        bool[] isDamage = energy.IsDamage;
        for (int i = 0; i < isDamage.Length; i++)
        {
            Lower[i] = isDamage[i] ? state[i] : double.NegativeInfinity;
        }
    }

    public void Project(Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = x[i] < Lower[i] ? Lower[i] : x[i] > Upper[i] ? Upper[i] : x[i];
        }
    }

    public bool Contain(double[] x) => !layout.Ranks.Any(x.Where((value, i) => !(value >= Lower[i] && value <= Upper[i])).Any());

    /// <summary>Evaluates a state afresh, and says whether it is an equilibrium.</summary>
    public SolveResult Check(double load, double[] x, double[] gradient, double tolerance)
    {
        double value = energy.Evaluate(load, x, gradient);
        double residual = Residual(x, gradient);
        return new SolveResult(residual <= tolerance, 0, residual, value);
    }

    /// <summary>Whether the unknown is on a bound that its energy gradient presses it against.</summary>
    public bool Holds(int i, double value, double gradient) => (value <= Lower[i] && gradient > 0) || (value >= Upper[i] && gradient < 0);

    /// <summary>The KKT residual: the Euclidean norm of the gradient over the unknowns that no bound holds.</summary>
    public double Residual(ReadOnlySpan<double> x, ReadOnlySpan<double> gradient)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += Holds(i, x[i], gradient[i]) ? 0 : gradient[i] * gradient[i];
        }

        return Math.Sqrt(layout.Ranks.Sum(sum));
    }
}
