using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>The box of admissible states: each field within its bounds, and one that cannot heal above a floor.</summary>
internal sealed class Bounds
{
    private readonly Layout layout;
    private readonly int[] bounded;

    public Bounds(IDiscreteEnergy energy)
        : this(energy, [.. energy.Traits.Lower], energy.Traits.Upper) { }

    private Bounds(IDiscreteEnergy energy, double[] lower, double[] upper) =>
        (layout, bounded, Lower, Upper) = (energy.Pattern.Layout, energy.Traits.Bounded, lower, upper);

    public double[] Lower { get; }

    /// <summary>Shared, and not to be changed.</summary>
    public double[] Upper { get; }

    /// <summary>The states in which no field that cannot heal is anywhere below this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Bounds Above(IDiscreteEnergy energy, ReadOnlySpan<double> state)
    {
        (bool[] cannotHeal, double[] least) = (energy.Traits.CannotHeal, energy.Traits.Lower);
        double[] floor = GC.AllocateUninitializedArray<double>(least.Length);
        for (int i = 0; i < floor.Length; i++)
        {
            floor[i] = cannotHeal[i] ? state[i] : least[i];
        }

        return new Bounds(energy, floor, energy.Traits.Upper);
    }

    public static Bounds None(IDiscreteEnergy energy)
    {
        double[] lower = energy.Pattern.Layout.NewVector();
        double[] upper = energy.Pattern.Layout.NewVector();
        Array.Fill(lower, double.NegativeInfinity);
        Array.Fill(upper, double.PositiveInfinity);
        return new Bounds(energy, lower, upper);
    }

    /// <summary>What is not a number stays so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Clamp(Vector<double> values, Vector<double> lower, Vector<double> upper)
    {
        var capped = Vector.ConditionalSelect(Vector.GreaterThan(values, upper), upper, values);
        return Vector.ConditionalSelect(Vector.LessThan(values, lower), lower, capped);
    }

    /// <summary>Holds, on whole vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> Hold(
        Vector<double> values,
        Vector<double> gradient,
        Vector<double> lower,
        Vector<double> upper
    ) =>
        (Vector.LessThanOrEqual(values, lower) & Vector.GreaterThan(gradient, Vector<double>.Zero))
        | (Vector.GreaterThanOrEqual(values, upper) & Vector.LessThan(gradient, Vector<double>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Project(Span<double> x)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(x);
        var lower = Vectors.Wide(Lower);
        var upper = Vectors.Wide(Upper);
        for (int k = 0; k < wide.Length; k++)
        {
            wide[k] = Clamp(wide[k], lower[k], upper[k]);
        }

        for (int i = wide.Length * Vector<double>.Count; i < x.Length; i++)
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

    /// <summary>Marks the unknowns that no bound holds.</summary>
    /// <param name="among">Null for all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FindFree(double[] x, double[] gradient, bool[]? among, bool[] free)
    {
        (double[] lower, double[] upper) = (Lower, Upper);
        if (among is null)
        {
            Array.Fill(free, true);
        }
        else
        {
            among.CopyTo(free, 0);
        }

        foreach (int i in bounded)
        {
            // Without branches, since the signs of forces that vanish cannot be guessed.
            free[i] &= !((x[i] <= lower[i] & gradient[i] > 0) | (x[i] >= upper[i] & gradient[i] < 0));
        }
    }
}
