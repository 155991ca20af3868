namespace ThinFilm.Interop;

/// <summary>
/// Owns one PETSc object. It has no finalizer: destroying a parallel object is collective, and would deadlock there.
/// </summary>
internal abstract class NativeObject(Func<nint, int> destroy) : IDisposable
{
    private nint handle;

    public nint Handle => handle != 0 ? handle : throw new ObjectDisposedException(GetType().Name);

    public virtual void Dispose()
    {
        nint owned = handle;
        handle = 0;
        if (owned != 0)
        {
            Petsc.Shim.Check(destroy(owned));
        }
    }

    /// <summary>Takes what a create function made, or destroys the part of it that was made and throws.</summary>
    protected void Adopt(int code, nint created)
    {
        if (code != 0 && created != 0)
        {
            _ = destroy(created);
        }

        Petsc.Shim.Check(code);
        handle = created;
    }
}
