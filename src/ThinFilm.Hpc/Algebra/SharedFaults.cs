using ThinFilm.Interop.Mpi;

namespace ThinFilm.Hpc.Algebra;

/// <summary>Keeps ranks in step when one of them meets bad input or a bad disk.</summary>
internal static class SharedFaults
{
    private const char BadInput = 'i';
    private const char BadDisk = 'd';

    /// <summary>Collective. Does something on the first rank; if that fails, every rank throws.</summary>
    public static void OnRoot(this Ranks ranks, Action action)
    {
        string fault = "";
        try
        {
            if (ranks.IsRoot)
            {
                action();
            }
        }
        catch (Exception error)
            when (error is InputException or IOException or UnauthorizedAccessException || IsOverQuota(error))
        {
            fault = (error is InputException ? BadInput : BadDisk) + error.Message;
        }

        if (ranks.Broadcast(fault) is [var kind, .. var message])
        {
            throw kind == BadInput ? new InputException(message) : new IOException(message);
        }
    }

    /// <summary>Collective. Reads input on every rank; if any of them cannot, all throw.</summary>
    public static T OnEach<T>(this Ranks ranks, Func<T> read)
    {
        (T? result, string? fault) = (default, null);
        try
        {
            result = read();
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            fault = error.Message;
        }

        return !ranks.Any(fault is not null)
            ? result!
            : throw new InputException(
                fault
                    ?? "some ranks cannot read the input; put the case and its files where every node sees them, and leave room in each node's TMPDIR"
            );
    }

    // This is how .NET reports a write past the limit on a file's size.
    private static bool IsOverQuota(Exception error) =>
        error is ArgumentOutOfRangeException && error.Message.Contains("file length", StringComparison.Ordinal);
}
