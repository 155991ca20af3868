namespace ThinFilm.Interop.Mpi;

/// <summary>
/// What mpiexec or srun tells a process before MPI starts. It is only a hint: a launcher may say nothing, so whatever
/// depends on the ranks must ask MPI. All is read at once, before this process sets variables of its own.
/// </summary>
internal static class Launcher
{
    /// <summary>Null without a launcher that is known.</summary>
    public static int? Rank { get; } =
        First("OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID", "ALPS_APP_PE");

    /// <summary>How many processes it started, if it says.</summary>
    public static int? Count { get; } = First("OMPI_COMM_WORLD_SIZE", "PMI_SIZE");

    /// <summary>By the variable that job scripts use for that.</summary>
    public static bool AsksForOneThread { get; } = First("OMP_NUM_THREADS") == 1;

    private static int? First(params string[] variables)
    {
        foreach (string variable in variables)
        {
            if (int.TryParse(Environment.GetEnvironmentVariable(variable), out int value))
            {
                return value;
            }
        }

        return null;
    }
}
