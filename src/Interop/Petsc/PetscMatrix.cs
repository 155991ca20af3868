using ThinFilm.Interop.Mpi;

namespace ThinFilm.Interop.Petsc;

/// <summary>A symmetric sparse matrix, spread by rows over ranks, whose pattern never changes.</summary>
internal sealed class PetscMatrix : NativeObject
{
    /// <param name="globalColumns">Ascending within each row.</param>
    public PetscMatrix(Ranks ranks, ReadOnlySpan<int> rowStart, ReadOnlySpan<int> globalColumns)
        : base(Shim.tf_matrix_destroy)
    {
        Rows = rowStart.Length - 1;
        Entries = globalColumns.Length;
        Adopt(Shim.tf_matrix_create(ranks.Handle, Rows, rowStart, globalColumns, out nint handle), handle);
    }

    public int Rows { get; }

    public int Entries { get; }

    public void Assign(ReadOnlySpan<double> values) => Shim.Check(Shim.tf_matrix_assign(Handle, values[..Entries]));
}
