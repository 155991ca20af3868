using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>The box of admissible states: damage between a floor and 1, displacements unbounded.</summary>
internal sealed class Bounds(IDiscreteEnergy energy)
{
    private readonly Layout layout = energy.Pattern.Layout;

    public double[] Lower { get; } = Limits(energy.IsDamage, 0, double.NegativeInfinity);

    public double[] Upper { get; } = Limits(energy.IsDamage, 1, double.PositiveInfinity);

    /// <summary>The states whose damage is nowhere below that of this one.</summary>
    public static Bounds Above(IDiscreteEnergy energy, ReadOnlySpan<double> state)
    {
        var bounds = new Bounds(energy);
        bounds.SetFloor(state);
        return bounds;
    }

    public static Bounds None(IDiscreteEnergy energy)
    {
        var bounds = new Bounds(energy);
        Array.Fill(bounds.Lower, double.NegativeInfinity);
        Array.Fill(bounds.Upper, double.PositiveInfinity);
        return bounds;
    }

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

    /// <summary>Whether the unknown is on a bound that its energy gradient presses it against.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(int i, double value, double gradient) => (value <= Lower[i] && gradient > 0) || (value >= Upper[i] && gradient < 0);

    private static double[] Limits(bool[] isDamage, double onDamage, double elsewhere)
    {
        double[] limits = GC.AllocateUninitializedArray<double>(isDamage.Length);
        for (int i = 0; i < limits.Length; i++)
        {
            limits[i] = isDamage[i] ? onDamage : elsewhere;
        }

        return limits;
    }
}
