using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>
/// A projected trust-region method in Levenberg's form: Newton steps, with just enough viscosity on damage to make the
/// Hessian positive definite. Every step lowers the energy, so it follows a crack's jump down to the next minimum.
/// </summary>
internal sealed class DescentSolver(Workspace workspace, double tolerance, int mostIterations) : IEquilibriumSolver
{
    private const double LeastViscosity = 1e-9;
    private const double FirstViscosity = 0.05;
    private const double GreatestViscosity = 1e14;
    private const double ViscosityFactor = 3;

    /// <summary>Enough to hold a piece that has broken loose, and too little to slow any other displacement.</summary>
    private const double DisplacementViscosity = 1e-6;

    /// <summary>Drag fades by this factor with each full step.</summary>
    private const double DragFactor = 8;

    /// <summary>
    /// A step may use up this fraction of a point's remaining soundness 1 − α, plus a little. Longer ones break a whole
    /// stretch at once, which then settles into a pair of cracks that gradual descent would not make.
    /// </summary>
    private const double LargestLossOfSoundness = 0.2;
    private const double AlwaysAllowedDamageStep = 1e-3;

    /// <summary>A step that uses this much of what is allowed is part of a jump, and gets this share of negative curvature.</summary>
    private const double JumpingExcess = 0.1;
    private const double RidgeShare = 0.1;
    private const double SufficientDecrease = 1e-4;
    private const double ShortestStep = 1e-9;
    private const double ShortestSpeculativeStep = 0.1;

    /// <summary>After less than this, the Hessian is still good to some three digits; what is left to settle is the active set.</summary>
    private const double NegligibleDrift = 3e-3;
    private const int PatienceOfFinish = 5;
    private const int MostReuses = 3;
    private const double WorthwhileShare = 0.2;

    private readonly Layout layout = workspace.Layout;
    private readonly double[] step = workspace.Layout.NewVector();
    private readonly double[] trial = workspace.Layout.NewVector();
    private readonly double[] damping = workspace.Layout.NewVector();
    private readonly double[] localStiffness = workspace.Layout.NewVector();
    private readonly double[] unitChange = Array.ConvertAll(workspace.Traits.IsBounded, bounded => bounded ? 1.0 : 0);
    private readonly double[] curving = workspace.Layout.NewVector();
    private readonly bool[] free = new bool[workspace.Layout.Owned];
    private readonly FrontRelease fronts = new(workspace.Energy);
    private double[] gradient = workspace.Layout.NewVector();
    private double[] trialGradient = workspace.Layout.NewVector();

    /// <summary>
    /// A viscosity on the displacements alone. Past a kink the energy is stiffer than the Hessian says, most of all for a piece
    /// that slides freely until it sticks; this holds such pieces back, so that they do not shorten the step of all the rest.
    /// </summary>
    private double drag;
    private bool knowsLocalStiffness;

    /// <summary>How far damage has moved since the Hessian was assembled, as a share of what one step may do.</summary>
    private double drift;

    /// <summary>Whether the energy was not convex somewhere along the last descent.</summary>
    public bool MetSaddle { get; private set; }

    /// <summary>By how much two energies near this one can differ through rounding alone.</summary>
    public static double Rounding(double energy) => 4e-15 * Math.Abs(energy);

    public SolveResult Solve(double load, double[] x, Bounds bounds) => Descend(load, x, bounds, new Aim());

    /// <summary>As Solve, for many cracks that each have little left to do. Their fronts move by a node or two, which a guess would overshoot.</summary>
    public SolveResult Finish(double load, double[] x, Bounds bounds) =>
        Descend(load, x, bounds, new Aim { Patience = PatienceOfFinish });

    /// <summary>As Finish, but it gives up where the energy is not convex, or once damage has moved by more than a reach.</summary>
    public SolveResult FinishWhileConvex(double[] origin, double reach, double load, double[] x, Bounds bounds) =>
        Descend(
            load,
            x,
            bounds,
            new Aim
            {
                Patience = PatienceOfFinish,
                StopsAtSaddle = true,
                Origin = origin,
                Reach = reach,
            }
        );

    /// <summary>As Solve, but it gives up once damage has moved from that of an origin by more than a reach.</summary>
    public SolveResult SolveNear(double[] origin, double reach, double load, double[] x, Bounds bounds) =>
        Descend(load, x, bounds, new Aim { Origin = origin, Reach = reach });

    /// <summary>As Solve, but a small gradient alone does not stop it: next to a saddle the gradient is small too.</summary>
    public SolveResult Escape(double load, double[] x, Bounds bounds) =>
        Descend(load, x, bounds, new Aim { GoesPastSaddles = true });

    /// <summary>Minimises over some of the unknowns, or all if null; the residual returned is theirs.</summary>
    public SolveResult SolveFor(bool[]? block, double load, double[] x, Bounds bounds) =>
        Descend(load, x, bounds, new Aim { Block = block });

    private SolveResult Descend(double load, double[] x, Bounds bounds, Aim aim)
    {
        bool[]? block = aim.Block;
        double energy = workspace.Energy.Evaluate(load, x, gradient);
        double viscosity = 0;
        bool keepsHessian = false;
        MetSaddle = false;
        drag = 0;
        fronts.Reset(aim.Patience);
        Array.Clear(curving);
        for (int iteration = 0; ; iteration++)
        {
            bounds.FindFree(x, gradient, block, free);
            double residual = workspace.Gauge.Residual(load, x, gradient, bounds, block);
            var result = new SolveResult(residual <= tolerance, iteration, residual, energy);
            if (
                (result.Converged && !aim.GoesPastSaddles)
                || iteration == mostIterations
                || !double.IsFinite(residual)
                || (aim.Origin is { } origin && workspace.Distance(x, origin) > aim.Reach)
            )
            {
                return result;
            }

            workspace.Heartbeat();
            if (!keepsHessian || result.Converged)
            {
                workspace.UpdateHessian(load, x);
                (knowsLocalStiffness, drift) = (false, 0);
            }

            drag = result.Converged ? 0 : drag;
            if (result.Converged && TryFactor(0))
            {
                return result;
            }

            // Only where the energy is convex: during a jump, freed nodes would change where the crack lands.
            bool speculating = fronts.Release(free, x, bounds, allowed: viscosity == 0);
            while (!TryFactor(viscosity))
            {
                // Nodes that were freed on speculation say nothing of the energy here.
                MetSaddle |= !speculating;
                if (MetSaddle && aim.StopsAtSaddle)
                {
                    return result;
                }

                // Next to a saddle the gradient is tiny, and only the least viscosity lets a step gain more than rounding.
                double first = result.Converged ? ViscosityFactor * LeastViscosity : FirstViscosity;
                viscosity = viscosity > 0 ? ViscosityFactor * viscosity : first;
                if (viscosity > GreatestViscosity)
                {
                    return result;
                }
            }

            workspace.Factorization.Solve(gradient, step);
            if (viscosity > 0)
            {
                LeaveRidge(x, bounds);
            }

            double before = energy;
            double softness = StiffnessOfStep();
            (double length, double cut) = SearchLine(load, x, bounds, speculating, ref energy);
            drag = cut == 1 ? drag / DragFactor : drag + (cut > 0 && !speculating ? softness * ((1 / cut) - 1) : 0);
            keepsHessian =
                length == 1
                && viscosity == 0
                && drift < NegligibleDrift
                && workspace.Energy.Kinks is null
                && block is null
                && iteration > 0;
            fronts.Adapt(step, succeeded: length == 1);
            if (length == 0 && speculating)
            {
                continue;
            }

            if (length == 0 || (result.Converged && energy >= before))
            {
                return length == 0 ? result : SolveFor(block, load, x, bounds).After(iteration + 1);
            }

            if (
                workspace.Factorization.IsCostly
                && !result.Converged
                && workspace.Gauge.Residual(load, x, gradient, bounds, block) > tolerance
            )
            {
                ReuseFactorization(load, x, bounds, before - energy, ref energy);
            }

            viscosity = length == 1 ? viscosity / ViscosityFactor : viscosity;
            viscosity = viscosity < LeastViscosity ? 0 : viscosity;
        }
    }

    /// <summary>The stiffness per unit volume that the step expects of the displacements; 0 if there are no kinks to belie it.</summary>
    private double StiffnessOfStep()
    {
        if (workspace.Energy.Kinks is not { HasMemory: true })
        {
            return 0;
        }

        double[] sums = new double[2];
        for (int i = 0; i < step.Length; i++)
        {
            sums[0] += gradient[i] * step[i];
            sums[1] += (1 - unitChange[i]) * workspace.Volume[i] * step[i] * step[i];
        }

        layout.Ranks.Sum(sums);
        return sums is [> 0, > 0] ? sums[0] / sums[1] : 0;
    }

    /// <summary>More steps with the last matrix, while each gains a fair share of what the first did.</summary>
    private void ReuseFactorization(double load, double[] x, Bounds bounds, double firstGain, ref double energy)
    {
        // Within rounding the line search accepts anything, and a step on a stale active set could undo the last for ever.
        double worthwhile = Math.Max(WorthwhileShare * firstGain, 1e3 * Rounding(energy));
        double gain = firstGain;
        for (int reuse = 0; reuse < MostReuses && gain > worthwhile; reuse++)
        {
            for (int i = 0; i < x.Length; i++)
            {
                step[i] = bounds.Holds(i, x[i], gradient[i]) ? 0 : gradient[i];
            }

            workspace.Factorization.Solve(step, step);
            double before = energy;
            SearchLine(load, x, bounds, speculating: true, ref energy);
            gain = before - energy;
        }
    }

    // Viscosity is measured against the stiffness of uniform damage at each point, which is thousands of times higher in a
    // crack than beside it. One viscosity for all points would freeze the rest of the film.
    private void MeasureLocalStiffness()
    {
        double onDisplacement = DisplacementViscosity / Math.Pow(workspace.Gauge.BodySize, 2);
        onDisplacement += workspace.Energy.Kinks?.Softening?.Stiffness ?? 0;
        workspace.Hessian.Multiply(unitChange, localStiffness);
        knowsLocalStiffness = true;
        for (int i = 0; i < localStiffness.Length; i++)
        {
            localStiffness[i] =
                unitChange[i] > 0
                    ? Math.Abs(localStiffness[i]) + (0.01 * workspace.Volume[i])
                    : onDisplacement * workspace.Volume[i];
        }
    }

    /// <summary>How many times over a step would use what is allowed, at the worst point. It leaves the trial at its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Excess(double[] x, double[] subtracted, Bounds bounds)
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

    /// <summary>
    /// The hard case of a trust region. A symmetric jump has no gradient across its ridge, so it would stay on it and end
    /// as two cracks side by side. Inverse iteration finds the negative curvature where damage is moving; a little is added.
    /// </summary>
    private void LeaveRidge(double[] x, Bounds bounds)
    {
        double excess = Excess(x, step, bounds);
        if (excess < JumpingExcess)
        {
            return;
        }

        for (int i = 0; i < x.Length; i++)
        {
            curving[i] += 0.01 * Math.Abs(step[i]) * Scramble.Signed((ulong)(layout.First + i));
        }

        // The iterate carries over from step to step, so on a plane, where solves are dear, one pass will do.
        for (int pass = workspace.Factorization.IsCostly ? 1 : 2; pass > 0; pass--)
        {
            for (int i = 0; i < x.Length; i++)
            {
                curving[i] *= localStiffness[i];
            }

            workspace.Factorization.Solve(curving, curving);
        }

        Vectors.Scale(curving, workspace.Size(step) / workspace.Size(curving));
        workspace.Hessian.Multiply(curving, trial);
        if (layout.Dot(curving, trial) < 0)
        {
            Vectors.AddScaled(step, layout.Dot(gradient, curving) < 0 ? -RidgeShare : RidgeShare, curving, step);
        }
    }

    private bool TryFactor(double viscosity)
    {
        if (viscosity == 0 && drag == 0)
        {
            return workspace.Factorization.TryCholesky(new(workspace.Hessian), free);
        }

        if (!knowsLocalStiffness)
        {
            MeasureLocalStiffness();
        }

        localStiffness.CopyTo(damping, 0);
        Vectors.Scale(damping, viscosity);
        for (int i = 0; drag > 0 && i < damping.Length; i++)
        {
            damping[i] += drag * (1 - unitChange[i]) * workspace.Volume[i];
        }

        return workspace.Factorization.TryCholesky(new(workspace.Hessian, Diagonal: damping), free);
    }

    /// <summary>Backtracks along the projected step, and returns the fraction of it taken, or 0, and that over what was allowed.</summary>
    private (double Length, double Cut) SearchLine(
        double load,
        double[] x,
        Bounds bounds,
        bool speculating,
        ref double energy
    )
    {
        // Newton's last steps gain less than rounding. A speculative step must gain more, or it could undo them for ever.
        double allowance = speculating ? -Rounding(energy) : Rounding(energy);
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
            double predicted = Math.Min(0, layout.Dot(gradient, trial) - layout.Dot(gradient, x));
            if (trialEnergy <= energy + (SufficientDecrease * predicted) + allowance)
            {
                trial.CopyTo(x, 0);
                (gradient, trialGradient) = (trialGradient, gradient);
                energy = trialEnergy;
                drift += length * excess;
                return (length, length / longest);
            }
        }

        return (0, 0);
    }

    /// <summary>What a descent may move, and where it ends short of an equilibrium or goes on past one.</summary>
    private sealed record Aim
    {
        /// <summary>Null for all unknowns.</summary>
        public bool[]? Block { get; init; }

        public bool GoesPastSaddles { get; init; }

        public bool StopsAtSaddle { get; init; }

        /// <summary>If set, damage may move from this state only by the reach.</summary>
        public double[]? Origin { get; init; }

        public double Reach { get; init; }

        /// <summary>See FrontRelease.</summary>
        public int Patience { get; init; } = 1;
    }
}
