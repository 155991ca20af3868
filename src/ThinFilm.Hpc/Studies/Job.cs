using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Cases;
using ThinFilm.Hpc.Reports;
using ThinFilm.Interop;

namespace ThinFilm.Hpc.Studies;

/// <summary>Where a study writes, and who watches it.</summary>
internal sealed record Job(string Output, ExistingResult Existing, bool WithReport, IMonitor Monitor)
{
    /// <summary>Does a study's work in its directory, records how that ended, and publishes whatever was saved.</summary>
    public Outcome Execute(Action<ResultDirectory, HistoryWriter> work)
    {
        using var directory = ResultDirectory.Open(Output, Existing);
        using (var writer = new HistoryWriter(directory))
        {
            writer.Append(Attempt(() => work(directory, writer)));
        }

        return Publisher.Publish(directory, WithReport);
    }

    /// <summary>Throws if the monitor asks for a stop; what is saved stays saved.</summary>
    public void Heartbeat()
    {
        if (Monitor.StopReason is { } reason)
        {
            throw new OperationCanceledException(reason);
        }
    }

    public static Frame Header(string command, Case settings, bool usesSolvers = true) =>
        History.Header(command, settings.Name, settings.Resolved.ToToml(), usesSolvers ? NativeRuntime.Versions() : []);

    private static Frame Attempt(Action work)
    {
        try
        {
            work();
            return History.Closing(Status.Complete);
        }
        catch (OperationCanceledException stop)
        {
            return History.Closing(Status.Stopped, stop.Message);
        }
        catch (Exception error) when (error is SolverException or NativeException)
        {
            return History.Closing(Status.Failed, error.Message);
        }
    }
}
