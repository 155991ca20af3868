using System.Numerics;
using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>
/// Measures forces so that a number means the same on any mesh and at any scale of lengths. A nodal force shrinks with
/// its cell, so it is taken per unit volume, made dimensionless with the body's size, and relieved of its rounding.
/// </summary>
internal sealed class ForceGauge
{
    /// <summary>A smaller force per unit volume counts as zero. It is some 30 times what the default tolerance leaves.</summary>
    public const double VanishingForce = 1e-6;

    /// <summary>The residual is scaled to equal the Euclidean norm of the nodal forces on a unit body with this many nodes.</summary>
    private const double NominalNodes = 1000;

    /// <summary>Four units in the last place: of an unknown, of its neighbours, and of the sums over them.</summary>
    private const double Rounding = 4 * 2.2e-16;

    private readonly Layout layout;
    private readonly double[] toDensity;
    private readonly double[] toResidual;
    private readonly double[] roundingPerValue;
    private readonly double[] roundingPerLoad;

    /// <param name="volume">How much of the body each unknown stands for.</param>
    /// <param name="stiffness">The Hessian of the sound, unloaded body.</param>
    public ForceGauge(IDiscreteEnergy energy, double[] volume, SparseMatrix stiffness)
    {
        layout = energy.Pattern.Layout;
        var ranks = layout.Ranks;
        int dimension = energy.Coordinates.Length;
        Box = [.. energy.Coordinates.Select(axis => (ranks.Min(Least(axis)), ranks.Max(Greatest(axis))))];
        BodySize = Box.Max(range => range.High - range.Low);

        // Constraints take a little from the volume of a field, so the fullest one measures the body.
        BodyVolume = energy.Traits.Fields.Max(field =>
            ranks.Sum(energy.Traits.Of(field).Sum(i => volume[i])) / field.Components
        );

        toDensity = layout.NewVector();
        toResidual = layout.NewVector();
        roundingPerValue = layout.NewVector();
        roundingPerLoad = layout.NewVector();
        for (int i = 0; i < volume.Length; i++)
        {
            bool isDisplacement = energy.Traits.FieldOf[i].IsDisplacement;
            double cellSize = double.RootN(volume[i], dimension);
            toDensity[i] = (isDisplacement ? BodySize : 1) / volume[i];
            toResidual[i] = toDensity[i] * Math.Sqrt(volume[i] / BodyVolume / NominalNodes);
            roundingPerValue[i] = Rounding * Math.Abs(stiffness.Values[stiffness.Pattern.Diagonal[i]]);
            roundingPerLoad[i] = isDisplacement ? roundingPerValue[i] * cellSize : 0;
        }

        LargestWeight = ranks.Max(Greatest(toResidual));
    }

    /// <summary>The range of the coordinates along each axis.</summary>
    public (double Low, double High)[] Box { get; }

    public double BodySize { get; }

    public double BodyVolume { get; }

    /// <summary>The residual never exceeds the Euclidean norm of the nodal forces times this.</summary>
    public double LargestWeight { get; }

    /// <summary>The force on one unknown per unit volume, with its sign; zero if rounding could account for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Density(int i, double load, double value, double force) =>
        double.CopySign(BeyondRounding(i, load, value, force), force) * toDensity[i];

    /// <summary>The KKT residual: the root mean square of the forces that no bound holds.</summary>
    /// <param name="block">The unknowns that count; null for all.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Residual(
        double load,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> gradient,
        Bounds bounds,
        bool[]? block = null
    )
    {
        var sums = Vector<double>.Zero;
        var values = Vectors.Wide(x);
        var forces = Vectors.Wide(gradient);
        var lower = Vectors.Wide(bounds.Lower);
        var upper = Vectors.Wide(bounds.Upper);
        var perValue = Vectors.Wide(roundingPerValue);
        var perLoad = Vectors.Wide(roundingPerLoad);
        var weights = Vectors.Wide(toResidual);
        for (int k = 0; k < values.Length; k++)
        {
            var excess = Vector.Abs(forces[k]) - (perValue[k] * Vector.Abs(values[k])) - (perLoad[k] * Math.Abs(load));
            var ignored =
                Bounds.Hold(values[k], forces[k], lower[k], upper[k]) | Vector.LessThan(excess, Vector<double>.Zero);
            ignored |= block is null ? Vector<long>.Zero : ~Vectors.Mask(block, k);
            var term = Vector.ConditionalSelect(ignored, Vector<double>.Zero, excess * weights[k]);
            sums += term * term;
        }

        double sum = Vector.Sum(sums);
        for (int i = values.Length * Vector<double>.Count; i < x.Length; i++)
        {
            if ((block is null || block[i]) && !bounds.Holds(i, x[i], gradient[i]))
            {
                double term = BeyondRounding(i, load, x[i], gradient[i]) * toResidual[i];
                sum += term * term;
            }
        }

        return Math.Sqrt(layout.Ranks.Sum(sum));
    }

    private static double Least(double[] values) => values.Length > 0 ? values.Min() : double.MaxValue;

    private static double Greatest(double[] values) => values.Length > 0 ? values.Max() : double.MinValue;

    // Written so that a force that is not a number stays one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double BeyondRounding(int i, double load, double value, double force)
    {
        double excess =
            Math.Abs(force) - (roundingPerValue[i] * Math.Abs(value)) - (roundingPerLoad[i] * Math.Abs(load));
        return excess < 0 ? 0 : excess;
    }
}
