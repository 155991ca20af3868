using ThinFilm.Interop.Mpi;

namespace ThinFilm.Interop.Petsc;

/// <summary>Fetches the entries of a distributed vector that a rank needs but does not own.</summary>
internal sealed class PetscHalo : NativeObject
{
    private readonly int owned;
    private readonly int total;

    public PetscHalo(Ranks ranks, int owned, ReadOnlySpan<int> globalGhosts)
        : base(Shim.tf_halo_destroy)
    {
        this.owned = owned;
        total = owned + globalGhosts.Length;
        Adopt(Shim.tf_halo_create(ranks.Handle, owned, globalGhosts.Length, globalGhosts, out nint handle), handle);
    }

    /// <summary>Writes the owned values followed by the ghosts.</summary>
    public void Extend(ReadOnlySpan<double> values, Span<double> extended) =>
        Shim.Check(Shim.tf_halo_extend(Handle, values[..owned], extended[..total]));
}
