using ThinFilm.Interop.Mpi;

namespace ThinFilm.Interop.Petsc;

/// <summary>SLEPc's shift-and-invert solver for the eigenpairs of H z = λ M z just above a shift.</summary>
internal sealed unsafe class SlepcEigensolver : CallingObject
{
    private readonly int rows;

    /// <param name="solveShifted">Applies (H − shift M)⁻¹.</param>
    public SlepcEigensolver(
        Ranks ranks,
        int rows,
        ArrayFunction multiplyByMass,
        ArrayFunction solveShifted,
        int wanted,
        int basis,
        double tolerance,
        int restarts
    )
        : base(Shim.tf_eigen_destroy)
    {
        this.rows = rows;
        var multiply = Expose(multiplyByMass, rows, rows);
        var solve = Expose(solveShifted, rows, rows);
        Adopt(
            Shim.tf_eigen_create(
                ranks.Handle,
                rows,
                &multiply,
                &solve,
                wanted,
                basis,
                tolerance,
                restarts,
                out nint handle
            ),
            handle
        );
    }

    /// <summary>Returns the number of converged eigenpairs.</summary>
    public int Solve(double shift, ReadOnlySpan<double> start)
    {
        Shim.Check(Shim.tf_eigen_solve(Handle, shift, start[..rows], out int converged));
        return converged;
    }

    /// <summary>A converged eigenvector, counted from the least eigenvalue.</summary>
    public void ReadVector(int index, Span<double> vector) =>
        Shim.Check(Shim.tf_eigen_vector(Handle, index, vector[..rows]));
}
