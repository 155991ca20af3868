using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>How far a descent goes along a step: no farther than damage may move at once, and only as far as lowers the energy.</summary>
internal sealed class StepSearch(Workspace workspace)
{
    /// <summary>
    /// A step may use up this fraction of a point's remaining soundness 1 − α, plus a little. Longer ones break a whole
    /// stretch at once, which then settles into a pair of cracks that gradual descent would not make.
    /// </summary>
    private const double LargestLossOfSoundness = 0.2;
    private const double AlwaysAllowedDamageStep = 1e-3;
    private const double SufficientDecrease = 1e-4;
    private const double ShortestStep = 1e-9;
    private const double ShortestSpeculativeStep = 0.1;

    private readonly Layout layout = workspace.Layout;
    private readonly double[] trial = workspace.Layout.NewVector();
    private double[] trialGradient = workspace.Layout.NewVector();

    /// <summary>At the state in hand. It is another array after each step.</summary>
    public double[] Gradient { get; private set; } = workspace.Layout.NewVector();

    /// <summary>Adds up how far damage has moved, as a share of what one step may do.</summary>
    public double Drift { get; set; }

    /// <summary>How many times over a step would use what is allowed, at the worst point. It leaves the trial at its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Excess(double[] x, double[] subtracted, Bounds bounds)
    {
        Vectors.AddScaled(x, -1, subtracted, trial);
        bounds.Project(trial);
        (double[] to, double[] upper) = (trial, bounds.Upper);
        double excess = 0;
        foreach (int i in workspace.Traits.Bounded)
        {
            double change = Math.Abs(to[i] - x[i]);
            if (change > excess * AlwaysAllowedDamageStep)
            {
                double soundness = Math.Min(1, upper[i] - Math.Min(x[i], to[i]));
                excess = Math.Max(excess, change / ((LargestLossOfSoundness * soundness) + AlwaysAllowedDamageStep));
            }
        }

        return layout.Ranks.Max(excess);
    }

    /// <summary>Backtracks along the projected step, and returns the fraction of it taken, or 0, and that over what was allowed.</summary>
    public (double Length, double Cut) Search(
        double load,
        double[] x,
        double[] step,
        Bounds bounds,
        bool speculating,
        ref double energy
    )
    {
        // Newton's last steps gain less than rounding. A speculative step must gain more, or it could undo them for ever.
        double allowance = speculating ? -DescentSolver.Rounding(energy) : DescentSolver.Rounding(energy);
        double shortest = speculating ? ShortestSpeculativeStep : ShortestStep;
        double excess = Excess(x, step, bounds);
        double longest = Math.Min(1, 1 / excess);
        for (double length = longest; length > shortest * longest; length /= 2)
        {
            // Excess has left the whole step there.
            if (length < 1)
            {
                Vectors.AddScaled(x, -length, step, trial);
                bounds.Project(trial);
            }

            double trialEnergy = workspace.Energy.Evaluate(load, trial, trialGradient);
            double predicted = Math.Min(0, layout.Dot(Gradient, trial) - layout.Dot(Gradient, x));
            if (trialEnergy <= energy + (SufficientDecrease * predicted) + allowance)
            {
                trial.CopyTo(x, 0);
                (Gradient, trialGradient) = (trialGradient, Gradient);
                energy = trialEnergy;
                Drift += length * excess;
                return (length, length / longest);
            }
        }

        return (0, 0);
    }
}
