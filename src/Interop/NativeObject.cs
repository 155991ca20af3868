namespace ThinFilm.Interop;

/// <summary>
/// Owns one PETSc object. It has no finalizer: destroying a parallel object is collective, and would deadlock there.
/// </summary>
internal abstract class NativeObject(Func<nint, int> destroy) : IDisposable
{
    private nint handle;

    public nint Handle
    {
        get => handle != 0 ? handle : throw new ObjectDisposedException(GetType().Name);
        protected set => handle = value;
    }

    public virtual void Dispose()
    {
        nint owned = handle;
        handle = 0;
        if (owned != 0)
        {
            Petsc.Shim.Check(destroy(owned));
        }
    }
}
