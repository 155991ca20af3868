using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace ThinFilm.Interop;

/// <summary>The calls of libc that .NET lacks, or whose errors it hides.</summary>
internal static partial class Posix
{
    /// <summary>EWOULDBLOCK: another process holds the lock. .NET gives it as an IOException's HResult.</summary>
    public const int WouldBlock = 11;

    private const int NoSuchProcess = 3;
    private const int Shared = 1;
    private const int Exclusive = 2;
    private const int NoWait = 4;

    /// <summary>Takes flock's lock without waiting. Returns 0, or errno.</summary>
    public static int TryLock(SafeFileHandle file, bool exclusive) =>
        flock((int)file.DangerousGetHandle(), (exclusive ? Exclusive : Shared) | NoWait) == 0
            ? 0
            : Marshal.GetLastPInvokeError();

    /// <summary>True also for another user's process, which /proc may hide. No signal is sent.</summary>
    public static bool ProcessExists(int id) => kill(id, 0) == 0 || Marshal.GetLastPInvokeError() != NoSuchProcess;

    [LibraryImport("libc", SetLastError = true)]
    private static partial int flock(int descriptor, int operation);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int kill(int process, int signal);
}
