namespace ThinFilm.Interop.Petsc;

/// <summary>A PETSc solver that calls managed functions, and keeps them alive as long as itself.</summary>
internal abstract class CallingObject(Func<nint, int> destroy) : NativeObject(destroy)
{
    private readonly List<Callback> callbacks = [];

    public override void Dispose()
    {
        base.Dispose();
        callbacks.ForEach(callback => callback.Dispose());
    }

    protected Callback.Native Expose(ArrayFunction function, int inputLength, int outputLength)
    {
        callbacks.Add(new Callback(function, inputLength, outputLength));
        return callbacks[^1].Pointers;
    }
}
