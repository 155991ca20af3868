using System.Runtime.InteropServices;
using System.Text;
using ThinFilm.Interop.Mpi;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Interop;

/// <summary>Starts MPI, PETSc and SLEPc once for the process, and ends them in the reverse order.</summary>
internal static unsafe partial class NativeRuntime
{
    /// <summary>PETSc's signal handler would turn a null reference into the death of the process.</summary>
    private const string OwnOption = "-no_signal_handler";

    private static MPI.Environment? mpi;
    private static Task preloading = Task.CompletedTask;

    public static bool IsRunning => mpi is not null;

    /// <summary>PETSc and SLEPc options, as on a command line; they take effect at the start.</summary>
    public static string[] Options { get; set; } = [];

    /// <summary>What PETSc found at the start: in Options, in PETSC_OPTIONS and in its options files.</summary>
    public static IReadOnlyList<PetscOption> UserOptions { get; private set; } = [];

    /// <summary>Loads PETSc and its hundred dependencies on another thread, while the caller reads its input.</summary>
    public static void Preload()
    {
        SetDefaults();
        preloading = Task.Run(() => NativeLibraries.Load(NativeLibraries.Petsc));
    }

    /// <summary>Does nothing if the libraries already run.</summary>
    public static void Start()
    {
        if (mpi is not null)
        {
            return;
        }

        SetDefaults();
        NativeLibraries.Load(NativeLibraries.Petsc);
        Shim.Check(Shim.tf_share_mpi_symbols());
        string[] none = [];
        mpi = new MPI.Environment(ref none, MPI.Threading.Serialized);

        string[] arguments = ["thinfilm", OwnOption, .. Options];
        var argv = (nint*)NativeMemory.AllocZeroed((nuint)(arguments.Length + 1), (nuint)sizeof(nint));
        for (int i = 0; i < arguments.Length; i++)
        {
            argv[i] = Marshal.StringToCoTaskMemUTF8(arguments[i]);
        }

        Shim.Check(Shim.tf_initialize(arguments.Length, argv));
        UserOptions = [.. ListOptions().Where(option => option.Name != OwnOption)];
    }

    /// <summary>Collective. Prints what options such as -log_view ask for.</summary>
    public static void Stop()
    {
        // A process that ends while a library is half loaded crashes. If the load has failed, Start has said so or was not needed.
        Task.WaitAny(preloading);
        if (mpi is not null && !MPI.Environment.Finalized)
        {
            _ = Shim.tf_finalize();
            mpi.Dispose();
        }
    }

    /// <summary>The loaded versions, under the names petsc, slepc and mpi.</summary>
    public static Dictionary<string, string> Versions()
    {
        Span<byte> text = stackalloc byte[256];
        Shim.Check(Shim.tf_versions(text, text.Length));
        return Encoding
            .UTF8.GetString(text[..text.IndexOf((byte)0)])
            .Split('\n')
            .Select(line => line.Split('=', 2))
            .ToDictionary(pair => pair[0], pair => pair[1]);
    }

    /// <summary>Bytes that PETSc holds; counted only under -malloc_dump.</summary>
    public static double AllocatedBytes()
    {
        Shim.Check(Shim.tf_allocated_bytes(out double bytes));
        return bytes;
    }

    private static IEnumerable<PetscOption> ListOptions()
    {
        Shim.Check(Shim.tf_options([], 0, out int length));
        byte[] text = new byte[length + 1];
        Shim.Check(Shim.tf_options(text, text.Length, out _));
        return PetscOption.Parse(Encoding.UTF8.GetString(text, 0, length));
    }

    private static void SetDefaults()
    {
        bool isAlone = Launcher.Rank is null;

        // Ranks fill the cores, and threaded sums would make results depend on the machine.
        SetUnlessSet("OPENBLAS_NUM_THREADS", "1");
        SetUnlessSet("OMP_NUM_THREADS", "1");
        if (isAlone)
        {
            // A lone process needs no daemon, network or devices; looking for them takes most of a second.
            SetUnlessSet("OMPI_MCA_pml", "ob1");
            SetUnlessSet("OMPI_MCA_btl", "self");
            SetUnlessSet("OMPI_MCA_coll", "basic,libnbc,self");
            SetUnlessSet("OMPI_MCA_ess_singleton_isolated", "1");
            SetUnlessSet("HWLOC_COMPONENTS", "-pci,-linuxio,-gl,-opencl");

            // All lone processes would share one scratch directory, and one that ends removes it under one that starts.
            SetUnlessSet("OMPI_MCA_orte_create_session_dirs", "0");
        }
    }

    // The portable program keeps its own copy of the environment, which native code never sees.
    private static void SetUnlessSet(string name, string value) => _ = setenv(name, value, 0);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int setenv(string name, string value, int overwrite);
}
