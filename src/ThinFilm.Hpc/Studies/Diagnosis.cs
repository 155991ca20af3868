using System.Diagnostics;
using ThinFilm.Interop;
using ThinFilm.Interop.Hdf5;
using ThinFilm.Interop.Mpi;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Studies;

/// <param name="Mend">What to do about it; null if all is well.</param>
internal sealed record Finding(string Subject, string Detail, string? Mend = null, bool Fatal = false);

/// <summary>Loads each native library and puts it to work.</summary>
internal static class Diagnosis
{
    private const string Rebuild = "run scripts/build on this machine";

    private static readonly (string Library, string Package)[] Packages =
    [
        ("libslepc", "libslepc-real-dev"),
        ("libpetsc", "libpetsc-real-dev"),
        ("libmpi", "libopenmpi-dev openmpi-bin"),
        ("libhdf5", "libhdf5-openmpi-dev"),
        ("liblapack", "libopenblas0-serial"),
    ];

    public static List<Finding> Examine()
    {
        List<Finding> findings = [Check("HDF5", () => Hdf5File.LibraryVersion), Check("PETSc", StartSolvers)];
        if (!findings[^1].Fatal)
        {
            findings.AddRange(
                Check("SLEPc", () => NativeRuntime.Versions()["slepc"]),
                Check("MPI", () => $"{NativeRuntime.Versions()["mpi"]}, through MPI.NET; ranks: {Ranks.World.Sum(1)}"),
                Check("MUMPS", FactorWithPivoting, "use a PETSc that was configured with MUMPS"),
                Blas()
            );
        }

        return findings;
    }

    private static Finding Check(string subject, Func<string> examine, string? mend = null)
    {
        try
        {
            return new Finding(subject, examine());
        }
        catch (NativeException error)
        {
            return new Finding(subject, error.Message, mend ?? MendFor(error.Message), Fatal: true);
        }
    }

    private static string MendFor(string message) =>
        Packages.FirstOrDefault(known => message.Contains(known.Library, StringComparison.Ordinal)).Package
            is { } package
            ? $"sudo apt-get install {package}; on a cluster, load the modules that the build used. If only another version is to be had, {Rebuild}"
            : Rebuild;

    private static string StartSolvers()
    {
        NativeRuntime.Start();
        return NativeRuntime.Versions()["petsc"];
    }

    private static string FactorWithPivoting()
    {
        using var matrix = new PetscMatrix(Ranks.Self, [0, 2, 4], [0, 1, 0, 1]);
        matrix.Assign([0, 1, 1, 0]);
        using var factor = new PetscFactor(matrix);
        return factor.Compute() == 1
            ? "gives the inertia of an indefinite matrix"
            : throw new NativeException("gives a wrong inertia");
    }

    private static Finding Blas()
    {
        using var process = Process.GetCurrentProcess();
        string[] loaded =
        [
            .. process
                .Modules.Cast<ProcessModule>()
                .Select(module => module.FileName)
                .Where(path =>
                    Path.GetFileName(path) is var name
                    && (
                        name.Contains("blas", StringComparison.Ordinal)
                        || name.Contains("mkl", StringComparison.Ordinal)
                        || name.Contains("blis", StringComparison.Ordinal)
                    )
                ),
        ];
        return loaded.Length > 0 && loaded.All(path => path.Contains("/blas/", StringComparison.Ordinal))
            ? new Finding("BLAS", "the slow reference implementation", "sudo apt-get install libopenblas0-serial")
            : new Finding("BLAS", loaded.FirstOrDefault() ?? "linked into PETSc");
    }
}
