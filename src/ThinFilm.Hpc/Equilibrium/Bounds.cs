using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>The box of admissible states: each field within its bounds, and one that cannot heal above a floor.</summary>
internal sealed class Bounds(IDiscreteEnergy energy)
{
    private readonly Layout layout = energy.Pattern.Layout;

    public double[] Lower { get; } = [.. energy.Traits.Lower];

    public double[] Upper { get; } = [.. energy.Traits.Upper];

    /// <summary>The states in which no field that cannot heal is anywhere below this one.</summary>
    public static Bounds Above(IDiscreteEnergy energy, ReadOnlySpan<double> state)
    {
        var bounds = new Bounds(energy);
        bool[] cannotHeal = energy.Traits.CannotHeal;
        for (int i = 0; i < cannotHeal.Length; i++)
        {
            bounds.Lower[i] = cannotHeal[i] ? state[i] : bounds.Lower[i];
        }

        return bounds;
    }

    public static Bounds None(IDiscreteEnergy energy)
    {
        var bounds = new Bounds(energy);
        Array.Fill(bounds.Lower, double.NegativeInfinity);
        Array.Fill(bounds.Upper, double.PositiveInfinity);
        return bounds;
    }

    public void Project(Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] =
                x[i] < Lower[i] ? Lower[i]
                : x[i] > Upper[i] ? Upper[i]
                : x[i];
        }
    }

    public bool Contain(double[] x) =>
        !layout.Ranks.Any(x.Where((value, i) => !(value >= Lower[i] && value <= Upper[i])).Any());

    /// <summary>Whether the unknown is on a bound that its energy gradient presses it against.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Holds(int i, double value, double gradient) =>
        (value <= Lower[i] && gradient > 0) || (value >= Upper[i] && gradient < 0);
}
