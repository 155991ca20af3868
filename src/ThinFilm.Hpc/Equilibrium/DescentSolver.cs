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

    /// <summary>A step that uses this much of what is allowed is part of a jump, and gets this share of negative curvature.</summary>
    private const double JumpingExcess = 0.1;
    private const double RidgeShare = 0.1;

    /// <summary>In a finish, after less drift than this, the Hessian is still good to some three digits; what is left to settle is the active set.</summary>
    private const double NegligibleDrift = 3e-3;

    /// <summary>There fronts move by a node or two, which a guess would overshoot.</summary>
    private const int PatienceOfFinish = 5;
    private const int MostReuses = 3;
    private const double WorthwhileShare = 0.2;

    private readonly Layout layout = workspace.Layout;
    private readonly double[] step = workspace.Layout.NewVector();
    private readonly double[] curving = workspace.Layout.NewVector();
    private readonly double[] curvature = workspace.Layout.NewVector();
    private readonly bool[] free = new bool[workspace.Layout.Owned];
    private readonly FrontRelease fronts = new(workspace.Energy);
    private readonly Damping damping = new(workspace);
    private readonly StepSearch search = new(workspace);

    /// <summary>Whether the energy was not convex somewhere along the last descent.</summary>
    public bool MetSaddle { get; private set; }

    /// <summary>By how much two energies near this one can differ through rounding alone.</summary>
    public static double Rounding(double energy) => 4e-15 * Math.Abs(energy);

    public SolveResult Solve(double load, double[] x, Bounds bounds) => Descend(load, x, bounds, new DescentAim());

    /// <summary>
    /// A quicker SolveNear, for many cracks that each have little left to do. Its short cuts could change where a jump lands, so
    /// it gives up where the energy is not convex.
    /// </summary>
    public SolveResult Finish(double[] origin, double reach, double load, double[] x, Bounds bounds) =>
        Descend(
            load,
            x,
            bounds,
            new DescentAim
            {
                IsFinishing = true,
                Origin = origin,
                Reach = reach,
            }
        );

    /// <summary>As Solve, but it gives up once damage has moved from that of an origin by more than a reach.</summary>
    public SolveResult SolveNear(double[] origin, double reach, double load, double[] x, Bounds bounds) =>
        Descend(load, x, bounds, new DescentAim { Origin = origin, Reach = reach });

    /// <summary>As Solve, but a small gradient alone does not stop it: next to a saddle the gradient is small too.</summary>
    public SolveResult Escape(double load, double[] x, Bounds bounds) =>
        Descend(load, x, bounds, new DescentAim { GoesPastSaddles = true });

    /// <summary>Minimises over some of the unknowns, or all if null; the residual returned is theirs.</summary>
    public SolveResult SolveFor(bool[]? block, double load, double[] x, Bounds bounds) =>
        Descend(load, x, bounds, new DescentAim { Block = block });

    private SolveResult Descend(double load, double[] x, Bounds bounds, DescentAim aim)
    {
        bool[]? block = aim.Block;
        double energy = workspace.Energy.Evaluate(load, x, search.Gradient);
        double viscosity = 0;
        bool keepsHessian = false;
        MetSaddle = false;
        damping.DropDrag();
        fronts.Reset(aim.IsFinishing ? PatienceOfFinish : 1);
        Array.Clear(curving);
        for (int iteration = 0; ; iteration++)
        {
            bounds.FindFree(x, search.Gradient, block, free);
            double residual = workspace.Gauge.Residual(load, x, search.Gradient, bounds, block);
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
                search.Drift = 0;
            }

            if (result.Converged)
            {
                damping.DropDrag();
                if (damping.TryFactor(0, free))
                {
                    return result;
                }
            }

            // Only where the energy is convex: during a jump, freed nodes would change where the crack lands.
            bool speculating = fronts.Release(free, x, bounds, allowed: viscosity == 0);
            while (!damping.TryFactor(viscosity, free))
            {
                // Nodes that were freed on speculation say nothing of the energy here.
                MetSaddle |= !speculating;
                if (MetSaddle && aim.IsFinishing)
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

            workspace.Factorization.Solve(search.Gradient, step);
            if (viscosity > 0)
            {
                LeaveRidge(x, bounds);
            }

            double before = energy;
            double softness = damping.StiffnessOfStep(search.Gradient, step);
            (double length, double cut) = search.Search(load, x, step, bounds, speculating, ref energy);
            damping.AdaptDrag(softness, cut, speculating);
            keepsHessian =
                aim.IsFinishing
                && iteration > 0
                && length == 1
                && search.Drift < NegligibleDrift
                && workspace.Energy.Kinks is null;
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
                && workspace.Gauge.Residual(load, x, search.Gradient, bounds, block) > tolerance
            )
            {
                ReuseFactorization(load, x, bounds, before - energy, ref energy);
            }

            viscosity = length == 1 ? viscosity / ViscosityFactor : viscosity;
            viscosity = viscosity < LeastViscosity ? 0 : viscosity;
        }
    }

    /// <summary>More steps with the last matrix, while each gains a fair share of what the first did.</summary>
    private void ReuseFactorization(double load, double[] x, Bounds bounds, double firstGain, ref double energy)
    {
        // Within rounding the line search accepts anything, and a step on a stale active set could undo the last for ever.
        double worthwhile = Math.Max(WorthwhileShare * firstGain, 1e3 * Rounding(energy));
        double gain = firstGain;
        for (int reuse = 0; reuse < MostReuses && gain > worthwhile; reuse++)
        {
            double[] gradient = search.Gradient;
            for (int i = 0; i < x.Length; i++)
            {
                step[i] = bounds.Holds(i, x[i], gradient[i]) ? 0 : gradient[i];
            }

            workspace.Factorization.Solve(step, step);
            double before = energy;
            search.Search(load, x, step, bounds, speculating: true, ref energy);
            gain = before - energy;
        }
    }

    /// <summary>
    /// The hard case of a trust region. A symmetric jump has no gradient across its ridge, so it would stay on it and end
    /// as two cracks side by side. Inverse iteration finds the negative curvature where damage is moving; a little is added.
    /// </summary>
    private void LeaveRidge(double[] x, Bounds bounds)
    {
        double excess = search.Excess(x, step, bounds);
        if (excess < JumpingExcess)
        {
            return;
        }

        for (int i = 0; i < x.Length; i++)
        {
            curving[i] += 0.01 * Math.Abs(step[i]) * Scramble.Signed((ulong)(layout.First + i));
        }

        double[] weights = damping.LocalStiffness;

        // The iterate carries over from step to step, so on a plane, where solves are dear, one pass will do.
        for (int pass = workspace.Factorization.IsCostly ? 1 : 2; pass > 0; pass--)
        {
            for (int i = 0; i < x.Length; i++)
            {
                curving[i] *= weights[i];
            }

            workspace.Factorization.Solve(curving, curving);
        }

        Vectors.Scale(curving, workspace.Size(step) / workspace.Size(curving));
        workspace.Hessian.Multiply(curving, curvature);
        if (layout.Dot(curving, curvature) < 0)
        {
            Vectors.AddScaled(step, layout.Dot(search.Gradient, curving) < 0 ? -RidgeShare : RidgeShare, curving, step);
        }
    }
}
