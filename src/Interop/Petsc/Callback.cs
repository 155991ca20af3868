using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace ThinFilm.Interop.Petsc;

/// <summary>Maps one array to another; the spans are native memory, valid only during the call.</summary>
internal delegate void ArrayFunction(ReadOnlySpan<double> input, Span<double> output);

/// <summary>A managed function that native code can call. What it throws is rethrown once the native call returns.</summary>
internal sealed unsafe class Callback : IDisposable
{
    [ThreadStatic]
    private static ExceptionDispatchInfo? pending;

    private readonly ArrayFunction function;
    private readonly int inputLength;
    private readonly int outputLength;
    private GCHandle self;

    public Callback(ArrayFunction function, int inputLength, int outputLength)
    {
        this.function = function;
        this.inputLength = inputLength;
        this.outputLength = outputLength;
        self = GCHandle.Alloc(this);
    }

    public Native Pointers =>
        new((nint)(delegate* unmanaged<nint, double*, double*, int>)&Invoke, GCHandle.ToIntPtr(self));

    public static void RethrowPending()
    {
        var thrown = pending;
        pending = null;
        thrown?.Throw();
    }

    public void Dispose()
    {
        if (self.IsAllocated)
        {
            self.Free();
        }
    }

    [UnmanagedCallersOnly]
    private static int Invoke(nint context, double* input, double* output)
    {
        try
        {
            var callback = (Callback)GCHandle.FromIntPtr(context).Target!;
            callback.function(new(input, callback.inputLength), new(output, callback.outputLength));
            return 0;
        }
        catch (Exception error)
        {
            // An exception that unwinds through native frames aborts the process.
            pending = ExceptionDispatchInfo.Capture(error);
            return 1;
        }
    }

    /// <summary>TfCallback in shim.h.</summary>
    internal readonly record struct Native(nint Function, nint Context);
}
