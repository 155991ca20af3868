namespace ThinFilm.Interop.Petsc;

/// <summary>SNES's active-set Newton method, vinewtonrsls.</summary>
internal sealed unsafe class PetscNewton : CallingObject
{
    private readonly int rows;

    /// <param name="hessian">Writes the Jacobian's entries at a point.</param>
    /// <param name="factor">Factorises the last Jacobian on the unknowns whose input is 1.</param>
    /// <param name="solve">Solves with that factorisation.</param>
    public PetscNewton(
        PetscMatrix jacobian, ArrayFunction gradient, ArrayFunction hessian, ArrayFunction factor, ArrayFunction solve, double tolerance, int iterations)
        : base(Shim.tf_newton_destroy)
    {
        rows = jacobian.Rows;
        var callbacks = stackalloc[]
        {
            Expose(gradient, rows, rows), Expose(hessian, rows, jacobian.Entries), Expose(factor, rows, 0), Expose(solve, rows, rows),
        };
        Shim.Check(Shim.tf_newton_create(jacobian.Handle, callbacks, tolerance, iterations, out nint handle));
        Handle = handle;
    }

    /// <summary>Iterates on x and returns the number of iterations; the caller checks convergence itself.</summary>
    public int Solve(Span<double> x, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Shim.Check(Shim.tf_newton_solve(Handle, x[..rows], lower[..rows], upper[..rows], out int iterations));
        return iterations;
    }
}
