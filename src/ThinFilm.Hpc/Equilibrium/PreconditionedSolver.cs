using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>
/// Projected L-BFGS that starts from the stiffness of displacement and that of damage, without their coupling. That
/// matrix is positive definite at a saddle too, so this method is as blind as the plain one; but its iterations do not
/// grow with the square root of the condition number, and the error that it leaves is smooth.
/// </summary>
/// <param name="memory">The number of BFGS corrections kept.</param>
internal sealed class PreconditionedSolver(Workspace workspace, int memory, double tolerance, int mostIterations)
    : IEquilibriumSolver
{
    /// <summary>The stiffness of a crack changes by orders of magnitude as it opens, so it is assembled anew this often.</summary>
    private const int IterationsPerStiffness = 5;

    private const double SufficientDecrease = 1e-4;
    private const double ShortestStep = 1e-9;

    /// <summary>Per unit volume. It is added only if a piece has come loose, and then grows until that is held.</summary>
    private const double LeastDamping = 1e-6;
    private const double GreatestDamping = 1e12;

    private readonly Layout layout = workspace.Layout;
    private readonly List<Correction> corrections = [];
    private readonly bool[] free = new bool[workspace.Layout.Owned];
    private readonly double[] gradient = workspace.Layout.NewVector();
    private readonly double[] step = workspace.Layout.NewVector();
    private readonly double[] trial = workspace.Layout.NewVector();
    private readonly double[] trialGradient = workspace.Layout.NewVector();

    public SolveResult Solve(double load, double[] x, Bounds bounds)
    {
        corrections.Clear();
        double energy = workspace.Energy.Evaluate(load, x, gradient);
        int iteration = 0;
        for (
            ;
            iteration < mostIterations && workspace.Gauge.Residual(load, x, gradient, bounds) > tolerance;
            iteration++
        )
        {
            workspace.Heartbeat();
            bool isRenewed = iteration % IterationsPerStiffness == 0;
            if (isRenewed)
            {
                AssembleUncoupled(load, x);
            }

            if ((UpdateFree(x, bounds) || isRenewed) && !TryFactor())
            {
                break;
            }

            FindStep();
            if (SearchLine(load, x, bounds, energy) is double lower)
            {
                Remember(x);
                trial.CopyTo(x, 0);
                trialGradient.CopyTo(gradient, 0);
                energy = lower;
            }
            else if (corrections.Count > 0)
            {
                corrections.Clear();
            }
            else
            {
                break;
            }
        }

        return workspace.Check(load, x, bounds, tolerance).After(iteration);
    }

    private void AssembleUncoupled(double load, double[] x)
    {
        workspace.UpdateHessian(load, x);
        var pattern = workspace.Hessian.Pattern;
        var kind = layout.Extend(Array.ConvertAll(workspace.Traits.IsBounded, bounded => bounded ? 1.0 : 0));
        double[] values = workspace.Hessian.Edit();
        for (int row = 0; row < x.Length; row++)
        {
            for (int k = pattern.RowStart[row]; k < pattern.RowStart[row + 1]; k++)
            {
                values[k] = kind[row] == kind[pattern.Columns[k]] ? values[k] : 0;
            }
        }
    }

    /// <summary>Says whether the set has changed.</summary>
    private bool UpdateFree(double[] x, Bounds bounds)
    {
        bool changed = false;
        for (int i = 0; i < x.Length; i++)
        {
            bool isFree = !bounds.Holds(i, x[i], gradient[i]);
            changed |= isFree != free[i];
            free[i] = isFree;
        }

        return layout.Ranks.Any(changed);
    }

    private bool TryFactor()
    {
        for (double damping = 0; damping < GreatestDamping; damping = Math.Max(LeastDamping, 10 * damping))
        {
            if (workspace.Factorization.TryCholesky(new(workspace.Hessian, -damping, workspace.Mass), free))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The two-loop recursion, on the free unknowns.</summary>
    private void FindStep()
    {
        gradient.CopyTo(step, 0);
        KeepFree(step);
        double[] weights = new double[corrections.Count];
        for (int k = corrections.Count - 1; k >= 0; k--)
        {
            weights[k] = layout.Dot(corrections[k].Move, step) / corrections[k].Curvature;
            Vectors.AddScaled(step, -weights[k], corrections[k].Force, step);
        }

        workspace.Factorization.Solve(step, step);
        foreach (var (k, (move, force, curvature)) in corrections.Index())
        {
            Vectors.AddScaled(step, weights[k] - (layout.Dot(force, step) / curvature), move, step);
        }

        KeepFree(step);
    }

    /// <summary>Backtracks along the projected step. Returns the energy of the trial state, or null if none is lower.</summary>
    private double? SearchLine(double load, double[] x, Bounds bounds, double energy)
    {
        for (double length = 1; length > ShortestStep; length /= 2)
        {
            Vectors.AddScaled(x, -length, step, trial);
            bounds.Project(trial);
            double reached = workspace.Energy.Evaluate(load, trial, trialGradient);
            double predicted = Math.Min(0, layout.Dot(gradient, trial) - layout.Dot(gradient, x));
            if (reached <= energy + (SufficientDecrease * predicted) + DescentSolver.Rounding(energy))
            {
                return reached;
            }
        }

        return null;
    }

    private void Remember(double[] x)
    {
        (double[] move, double[] force) = (layout.NewVector(), layout.NewVector());
        Vectors.AddScaled(trial, -1, x, move);
        Vectors.AddScaled(trialGradient, -1, gradient, force);
        KeepFree(force);

        // BFGS can learn only positive curvature. Where there is none, what it has learnt is wrong too.
        double curvature = layout.Dot(move, force);
        if (curvature > 0)
        {
            corrections.Add(new Correction(move, force, curvature));
        }

        corrections.RemoveRange(0, curvature > 0 ? Math.Max(0, corrections.Count - memory) : corrections.Count);
    }

    private void KeepFree(double[] vector)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            vector[i] = free[i] ? vector[i] : 0;
        }
    }

    /// <summary>A step, the change of the gradient over it, and their product.</summary>
    private sealed record Correction(double[] Move, double[] Force, double Curvature);
}
