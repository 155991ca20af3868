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

    private readonly Workspace workspace;
    private readonly double tolerance;
    private readonly PetscMatrix jacobian;
    private readonly PetscNewton snes;
    private readonly double[] start;
    private readonly double[] gradient;
    private readonly bool[] free;
    private double load;
    private bool singular;

    public NewtonSolver(Workspace workspace, double tolerance)
    {
        this.workspace = workspace;
        this.tolerance = tolerance;
        start = workspace.Layout.NewVector();
        gradient = workspace.Layout.NewVector();
        free = new bool[start.Length];
        jacobian = workspace.Energy.Pattern.CreatePetscMatrix();
        snes = new PetscNewton(jacobian, this, tolerance, MostIterations);
    }

    /// <summary>Whether some Jacobian of the last solve was not positive definite.</summary>
    public bool MetSaddle { get; private set; }

    public SolveResult Solve(double load, double[] x, Bounds bounds)
    {
        this.load = load;
        workspace.Heartbeat();
        singular = MetSaddle = false;
        x.CopyTo(start, 0);
        int iterations = snes.Solve(x, bounds.Lower, bounds.Upper);
        bounds.Project(x);
        return bounds.Check(load, x, gradient, tolerance).After(iterations);
    }

    public void Dispose()
    {
        snes.Dispose();
        jacobian.Dispose();
    }

    void INewtonProblem.Residual(ReadOnlySpan<double> x, Span<double> residual) => workspace.Energy.Evaluate(load, x, residual);

    void INewtonProblem.Jacobian(ReadOnlySpan<double> x, Span<double> entries)
    {
        workspace.UpdateHessian(load, x);
        workspace.Hessian.Values.AsSpan(0, entries.Length).CopyTo(entries);
    }

    void INewtonProblem.Factor(ReadOnlySpan<double> inactive)
    {
        for (int i = 0; i < free.Length; i++)
        {
            free[i] = inactive[i] != 0;
        }

        int? negatives = workspace.Factorization.Factor(new(workspace.Hessian), free);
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

    bool INewtonProblem.HasStrayed(ReadOnlySpan<double> x) => singular || !(workspace.DamageDistance(x, start) <= LargestContinuousChange);
}
