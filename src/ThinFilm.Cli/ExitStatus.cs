using ThinFilm.Hpc.Archive;

namespace ThinFilm.Cli;

internal static class ExitStatus
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Stopped = 3;

    public static int Of(Status status) =>
        status switch
        {
            Status.Complete => Done,
            Status.Stopped => Stopped,
            _ => Failed,
        };
}
