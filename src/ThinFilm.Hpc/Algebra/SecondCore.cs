using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace ThinFilm.Hpc.Algebra;

/// <summary>
/// Lets a process that runs alone do half of its longest loops on a second core. The halves are the same with or without it,
/// and touch no common number, so results are the same to the bit. A half takes some 50 µs, too little for the thread pool.
/// </summary>
internal sealed class SecondCore : IDisposable
{
    /// <summary>After this long with nothing to do, the helper sleeps. The gaps within an iteration are shorter.</summary>
    private static readonly TimeSpan Wakefulness = TimeSpan.FromMilliseconds(1);

    [ThreadStatic]
    private static SecondCore? ofThisThread;

    private readonly SemaphoreSlim alarm = new(0);
    private Thread? helper;
    private Action<int>? offered;
    private ExceptionDispatchInfo? fault;
    private volatile bool isDone;
    private volatile bool isDisposed;
    private int isAsleep;

    private SecondCore() { }

    /// <summary>Until the result is disposed, the calling thread's work is shared. The helper starts when it is first needed.</summary>
    public static SecondCore Allow() => ofThisThread = new SecondCore();

    /// <summary>Calls the work with 0 and with 1, in either order or at once.</summary>
    public static void Share(Action<int> work, bool isWorthwhile = true)
    {
        if (isWorthwhile && ofThisThread is { } core)
        {
            core.ShareWithHelper(work);
            return;
        }

        work(0);
        work(1);
    }

    /// <summary>One of two equal parts of a range.</summary>
    public static Range Half(int length, int half) => half == 0 ? ..(length / 2) : (length / 2)..length;

    public void Dispose()
    {
        (ofThisThread, isDisposed) = (null, true);
        alarm.Release();
        helper?.Join();
        alarm.Dispose();
    }

    private void ShareWithHelper(Action<int> work)
    {
        if (helper is null)
        {
            helper = new Thread(Serve) { IsBackground = true, Name = "second core" };
            helper.Start();
        }

        (isDone, fault) = (false, null);
        Interlocked.Exchange(ref offered, work);
        if (Interlocked.Exchange(ref isAsleep, 0) == 1)
        {
            alarm.Release();
        }

        bool isLeftToUs;
        try
        {
            work(0);
        }
        finally
        {
            // On a busy machine the helper may not have begun, and is then not waited for.
            isLeftToUs = Interlocked.Exchange(ref offered, null) is not null;
            for (int turn = 0; !isLeftToUs && !isDone; turn++)
            {
                Pause(turn);
            }
        }

        fault?.Throw();
        if (isLeftToUs)
        {
            work(1);
        }
    }

    private void Serve()
    {
        long idleSince = Stopwatch.GetTimestamp();
        for (int turn = 0; !isDisposed; turn++)
        {
            if (Volatile.Read(ref offered) is not null && Interlocked.Exchange(ref offered, null) is { } work)
            {
                Do(work);
                (idleSince, turn) = (Stopwatch.GetTimestamp(), 0);
            }
            else if (Stopwatch.GetElapsedTime(idleSince) < Wakefulness)
            {
                Pause(turn);
            }
            else
            {
                // An offer that comes just now is missed, and done by the caller.
                Volatile.Write(ref isAsleep, 1);
                alarm.Wait();
                idleSince = Stopwatch.GetTimestamp();
            }
        }
    }

    private void Do(Action<int> work)
    {
        try
        {
            work(1);
        }
        catch (Exception error)
        {
            fault = ExceptionDispatchInfo.Capture(error);
        }

        isDone = true;
    }

    /// <summary>Now and then it gives way to any other process that wants this core.</summary>
    private static void Pause(int turn)
    {
        const int TurnsBetweenYields = 64;
        if (turn % TurnsBetweenYields == TurnsBetweenYields - 1)
        {
            Thread.Yield();
        }
        else
        {
            Thread.SpinWait(4);
        }
    }
}
