using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Mechanics.Terms;

/// <summary>A function of damage with its first two derivatives, at one point of several cells.</summary>
internal struct Curve<T>
    where T : unmanaged, ILanes<T>
{
    public T Value;
    public T Slope;
    public T Curvature;
}

/// <summary>A damage law over the lanes. The built-in laws run on vectors; any other is called lane by lane.</summary>
internal readonly struct LawLanes(FilmModel model)
{
    private readonly IDamageLaw law = model.Law;
    private readonly StandardLaw? standard = model.Law as StandardLaw;
    private readonly CohesiveLaw? cohesive = model.Law as CohesiveLaw;
    private readonly double residualStiffness = model.ResidualStiffness;

    /// <summary>a = s / d, with s = (1 − α)² and d = s + 2cα (2 − α), so that da/ds = 2c / d².</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Curve<T> CohesiveStiffness<T>(double cost, T damage)
        where T : unmanaged, ILanes<T>
    {
        T sound = 1 - damage;
        T square = sound * sound;
        T inverse = 1 / (square + (2 * cost * damage * (2 - damage)));
        T bySquare = 2 * cost * inverse * inverse;
        return new()
        {
            Value = square * inverse,
            Slope = -2 * sound * bySquare,
            Curvature = bySquare * (2 + (8 * ((2 * cost) - 1) * square * inverse)),
        };
    }

    /// <summary>a(α), with the residual stiffness.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Curve<T> Stiffness<T>(T damage)
        where T : unmanaged, ILanes<T>
    {
        if (cohesive is not null)
        {
            var curve = CohesiveStiffness(cohesive.Cost, damage);
            curve.Value += residualStiffness;
            return curve;
        }

        if (standard is null)
        {
            return LaneByLane(damage, isStiffness: true);
        }

        T sound = 1 - damage;
        return new()
        {
            Value = (sound * sound) + residualStiffness,
            Slope = -2 * sound,
            Curvature = 2,
        };
    }

    /// <summary>w(α).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Curve<T> Dissipation<T>(T damage)
        where T : unmanaged, ILanes<T>
    {
        if (standard is null && cohesive is null)
        {
            return LaneByLane(damage, isStiffness: false);
        }

        (double linear, double quadratic) = cohesive is null
            ? (standard!.Linear, standard.Quadratic)
            : (2 * cohesive.Cost, -cohesive.Cost);
        return new()
        {
            Value = (linear + (quadratic * damage)) * damage,
            Slope = linear + (2 * quadratic * damage),
            Curvature = 2 * quadratic,
        };
    }

    private static Span<double> Each<T>(ref T lanes)
        where T : unmanaged => MemoryMarshal.Cast<T, double>(new Span<T>(ref lanes));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private Curve<T> LaneByLane<T>(T damage, bool isStiffness)
        where T : unmanaged, ILanes<T>
    {
        Curve<T> curve = default;
        for (int lane = 0; lane < T.Count; lane++)
        {
            double at = Each(ref damage)[lane];
            var term = isStiffness ? law.Stiffness(at) : law.Dissipation(at);
            Each(ref curve.Value)[lane] = term.Value + (isStiffness ? residualStiffness : 0);
            Each(ref curve.Slope)[lane] = term.Slope;
            Each(ref curve.Curvature)[lane] = term.Curvature;
        }

        return curve;
    }
}
