using System.Runtime.InteropServices;

namespace ThinFilm.Interop;

/// <summary>Loads the project's three native libraries from beside the assemblies.</summary>
internal static class NativeLibraries
{
    public const string Petsc = "thinfilm_petsc";
    public const string MpiAdapter = "thinfilm_mpi";
    public const string Hdf5 = "thinfilm_hdf5";

    static NativeLibraries()
    {
        NativeLibrary.SetDllImportResolver(typeof(NativeLibraries).Assembly, (name, _, _) =>
            name is Petsc or Hdf5 ? Load(name) : 0
        );
        NativeLibrary.SetDllImportResolver(typeof(MPI.Environment).Assembly, (name, _, _) =>
            name == "msmpi.dll" ? Load(MpiAdapter) : 0
        );
    }

    /// <summary>Must precede the first call into a library, since it also installs the resolvers.</summary>
    public static nint Load(string name)
    {
        try
        {
            return NativeLibrary.Load(PathOf(name));
        }
        catch (DllNotFoundException error)
        {
            // The loader's own reason is the last line of .NET's long message.
            string reason = error.Message.Split('\n', StringSplitOptions.RemoveEmptyEntries)[^1];
            throw new NativeException($"cannot load lib{name}.so: {reason}");
        }
    }

    // NuGet puts a package's native files in a folder of their own.
    private static string PathOf(string name) =>
        Path.Combine(AppContext.BaseDirectory, "runtimes", "linux", "native", $"lib{name}.so") is var packaged
        && File.Exists(packaged)
            ? packaged
            : Path.Combine(AppContext.BaseDirectory, $"lib{name}.so");
}
