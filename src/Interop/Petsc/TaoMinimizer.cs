using ThinFilm.Interop.Mpi;

namespace ThinFilm.Interop.Petsc;

/// <summary>Returns a function's value, and writes its gradient.</summary>
internal delegate double Objective(ReadOnlySpan<double> x, Span<double> gradient);

/// <summary>TAO's BFGS (bqnls) or conjugate gradients (bncg), for one solve.</summary>
internal sealed unsafe class TaoMinimizer : CallingObject
{
    private readonly int rows;

    /// <param name="memory">The number of BFGS corrections kept; 0 selects conjugate gradients.</param>
    public TaoMinimizer(Ranks ranks, int rows, Objective objective, int memory, double tolerance, int iterations)
        : base(Shim.tf_tao_destroy)
    {
        this.rows = rows;
        var evaluate = Expose((x, result) => result[rows] = objective(x, result[..rows]), rows, rows + 1);
        Adopt(
            Shim.tf_tao_create(ranks.Handle, rows, &evaluate, memory, tolerance, iterations, out nint handle),
            handle
        );
    }

    /// <summary>Iterates on x and returns the number of iterations; the caller checks convergence itself.</summary>
    public int Solve(Span<double> x, bool bounded, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Shim.Check(
            Shim.tf_tao_solve(Handle, bounded ? 1 : 0, x[..rows], lower[..rows], upper[..rows], out int iterations)
        );
        return iterations;
    }
}
