namespace ThinFilm.Interop.Petsc;

/// <summary>MUMPS's LDLᵀ factorisation of a matrix's current values; the symbolic part is done once.</summary>
internal sealed class PetscFactor : NativeObject
{
    private readonly int rows;

    public PetscFactor(PetscMatrix matrix)
        : base(Shim.tf_factor_destroy)
    {
        rows = matrix.Rows;
        Adopt(Shim.tf_factor_create(matrix.Handle, out nint handle), handle);
    }

    /// <summary>Returns the number of negative pivots, or null if a pivot was zero.</summary>
    public int? Compute()
    {
        Shim.Check(Shim.tf_factor_compute(Handle, out int negatives));
        return negatives < 0 ? null : negatives;
    }

    public void Solve(ReadOnlySpan<double> right, Span<double> solution) =>
        Shim.Check(Shim.tf_factor_solve(Handle, right[..rows], solution[..rows]));
}
