using ThinFilm.Hpc.Algebra;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>
/// Active-set Newton. It finds the equilibrium nearest its start, stable or not, which is what follows a branch;
/// it gives up rather than wander to another.
/// </summary>
internal sealed class NewtonSolver : IEquilibriumSolver, INewtonProblem, IDisposable
{
    /// <summary>A change of damage larger than this within one solve is a jump, which only descent may make.</summary>
    public const double LargestContinuousChange = 0.2;

    private const int MostIterations = 25;

    /// <summary>Where the energy is convex, an active set that takes longer than this to settle is better left to descent.</summary>
    private const int MostIterationsWhileConvex = 6;

    /// <summary>
    /// The start and the first iterate are taken only this far within the tolerance. Else a tiny step in load would leave the
    /// state behind; and along a mode whose eigenvalue is near zero, errors would grow from step to step unseen.
    /// </summary>
    private const double ShareOfToleranceEarlyOn = 1e-3;

    /// <summary>A residual that comes back to within this share shows that the active set is going round in a circle.</summary>
    private const double SameResidual = 1e-5;

    private readonly List<double> residuals = [];
    private readonly Workspace workspace;
    private readonly double tolerance;
    private readonly PetscMatrix jacobian;
    private readonly bool showsJacobian;
    private readonly PetscNewton snes;
    private readonly double[] start;
    private readonly double[] gradient;
    private readonly bool[] free;
    private double load;
    private Bounds? bounds;
    private int iterations;
    private bool singular;
    private bool expectsConvexity;
    private NewtonProgress progress;

    public NewtonSolver(Workspace workspace, double tolerance)
    {
        this.workspace = workspace;
        this.tolerance = tolerance;
        start = workspace.Layout.NewVector();
        gradient = workspace.Layout.NewVector();
        free = new bool[start.Length];

        // SNES cuts its Jacobian down to the inactive set in every iteration, which takes longer than the solve. Left to
        // itself it never looks at the entries, since the solves come back here; so it then gets an empty diagonal.
        int[] rows = [.. Enumerable.Range(0, start.Length + 1)];
        var shown = SolverOptions.ReachNewton
            ? workspace.Energy.Pattern
            : new SparsityPattern(workspace.Layout, rows, rows[..^1]);
        showsJacobian = shown == workspace.Energy.Pattern;
        jacobian = shown.CreatePetscMatrix();
        snes = new PetscNewton(jacobian, this, MostIterations);
    }

    /// <summary>Whether some Jacobian of the last solve was not positive definite.</summary>
    public bool MetSaddle { get; private set; }

    public SolveResult Solve(double load, double[] x, Bounds bounds) => Solve(load, x, bounds, expectsConvexity: false);

    public SolveResult Solve(double load, double[] x, Bounds bounds, bool expectsConvexity)
    {
        (this.load, this.bounds, this.expectsConvexity) = (load, bounds, expectsConvexity);
        workspace.Heartbeat();
        singular = MetSaddle = false;
        iterations = 0;
        residuals.Clear();
        x.CopyTo(start, 0);

        // A user's options may end SNES early, and must not change where a branch is found to end.
        int taken;
        do
        {
            progress = NewtonProgress.GoOn;
            taken = snes.Solve(x, bounds.Lower, bounds.Upper);
        } while (progress == NewtonProgress.GoOn && taken > 0 && iterations < MostIterations);

        bounds.Project(x);
        return workspace.Check(load, x, bounds, tolerance).After(iterations);
    }

    public void Dispose()
    {
        snes.Dispose();
        jacobian.Dispose();
    }

    void INewtonProblem.Residual(ReadOnlySpan<double> x, Span<double> residual)
    {
        workspace.Energy.Evaluate(load, x, residual);
        residual.CopyTo(gradient);
    }

    void INewtonProblem.Jacobian(ReadOnlySpan<double> x, Span<double> entries)
    {
        iterations++;
        workspace.UpdateHessian(load, x);
        if (showsJacobian)
        {
            workspace.Hessian.Values[..entries.Length].CopyTo(entries);
        }
        else
        {
            entries.Clear();
        }
    }

    void INewtonProblem.Factor(ReadOnlySpan<double> inactive)
    {
        for (int i = 0; i < free.Length; i++)
        {
            free[i] = inactive[i] != 0;
        }

        // Where a saddle ends the solve, the first negative pivot is all that need be known of it.
        var hessian = new MatrixSum(workspace.Hessian);
        int? negatives =
            !expectsConvexity ? workspace.Factorization.Factor(hessian, free)
            : workspace.Factorization.TryCholesky(hessian, free) ? 0
            : null;
        singular = negatives is null;
        MetSaddle |= negatives != 0;
    }

    void INewtonProblem.Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        if (singular)
        {
            solution.Clear();
        }
        else
        {
            workspace.Factorization.Solve(right, solution);
        }
    }

    NewtonProgress INewtonProblem.Judge(ReadOnlySpan<double> x)
    {
        double allowed = iterations > 1 ? tolerance : ShareOfToleranceEarlyOn * tolerance;
        double residual = workspace.Gauge.Residual(load, x, gradient, bounds!);
        if (residual <= allowed)
        {
            return progress = NewtonProgress.Converged;
        }

        // The first iterate may overshoot and come back.
        bool strayed = iterations >= 2 && !(workspace.Distance(x, start) <= LargestContinuousChange);
        bool yields = expectsConvexity && (MetSaddle || iterations >= MostIterationsWhileConvex);
        bool cycles =
            iterations > 2
            && residuals.SkipLast(1).Any(earlier => Math.Abs(earlier - residual) < SameResidual * residual);
        residuals.Add(residual);
        return progress = singular || strayed || cycles || yields ? NewtonProgress.GiveUp : NewtonProgress.GoOn;
    }
}
