namespace ThinFilm.Interop.Petsc;

/// <summary>What Newton's method asks of its problem.</summary>
internal interface INewtonProblem
{
    void Residual(ReadOnlySpan<double> x, Span<double> residual);

    void Jacobian(ReadOnlySpan<double> x, Span<double> entries);

    /// <summary>Factorises the last Jacobian on the unknowns marked 1.</summary>
    void Factor(ReadOnlySpan<double> inactive);

    void Solve(ReadOnlySpan<double> right, Span<double> solution);

    /// <summary>Asked of each iterate, the start included, after its residual.</summary>
    NewtonProgress Judge(ReadOnlySpan<double> x);
}

/// <summary>The values are those that newton.c expects.</summary>
internal enum NewtonProgress
{
    GiveUp = -1,
    GoOn = 0,
    Converged = 1,
}

/// <summary>SNES's active-set Newton method, vinewtonrsls.</summary>
internal sealed unsafe class PetscNewton : CallingObject
{
    private readonly int rows;

    public PetscNewton(PetscMatrix jacobian, INewtonProblem problem, int iterations)
        : base(Shim.tf_newton_destroy)
    {
        rows = jacobian.Rows;
        var callbacks = stackalloc[] {
            Expose(problem.Residual, rows, rows),
            Expose(problem.Jacobian, rows, jacobian.Entries),
            Expose((inactive, _) => problem.Factor(inactive), rows, 0),
            Expose(problem.Solve, rows, rows),
            Expose((x, verdict) => verdict[0] = (int)problem.Judge(x), rows, 1),
        };
        Adopt(Shim.tf_newton_create(jacobian.Handle, callbacks, iterations, out nint handle), handle);
    }

    /// <summary>Iterates on x and returns the number of iterations; the caller checks convergence itself.</summary>
    public int Solve(Span<double> x, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Shim.Check(Shim.tf_newton_solve(Handle, x[..rows], lower[..rows], upper[..rows], out int iterations));
        return iterations;
    }
}
