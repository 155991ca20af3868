using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Cases;
using ThinFilm.Hpc.Reports;
using ThinFilm.Interop;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Hpc.Studies;

/// <summary>Where a study writes, which ranks do it, and who watches.</summary>
internal sealed record Job(string Output, ExistingResult Existing, bool WithReport, IMonitor Monitor, Ranks Ranks)
{
    /// <summary>Evolutions to draw over a map.</summary>
    public IReadOnlyList<Overlay> Overlays { get; init; } = [];

    /// <summary>Does a study's work in its directory, records how that ended, and publishes whatever was saved.</summary>
    public Outcome Execute(string command, Case settings, Action<Recorder> work) =>
        Execute(command, settings.Name, settings.Resolved.ToToml(command), stored => ResumeCheck.Verify(stored.Case, settings, command, Output), recorder =>
        {
            if (settings.Specimen is { } specimen)
            {
                recorder.Append(new Frame().AddUnits(specimen.Scales).Set("specimen", specimen.Note).Set("specimen_warnings", string.Join('\n', specimen.Warnings)));
            }

            work(recorder);
        });

    /// <param name="verifyResume">Given the stored result, throws if this one cannot go on from it; false means that the work must be redone.</param>
    public Outcome Execute(string command, string name, string resolvedCase, Func<History, bool> verifyResume, Action<Recorder> work)
    {
        using var recorder = new Recorder(this, command, verifyResume);
        recorder.Append(History.Header(command, name, resolvedCase, NativeRuntime.IsRunning ? NativeRuntime.Versions() : []));
        (var status, string reason) = Attempt(() => work(recorder));
        return recorder.Publish(status, reason);
    }

    /// <summary>Collective. Throws if the monitor of any rank asks for a stop; what is saved stays saved.</summary>
    public void Heartbeat()
    {
        string? reason = Monitor.StopReason;
        if (Ranks.Any(reason is not null))
        {
            throw new OperationCanceledException(reason ?? "another rank was told to stop");
        }
    }

    // A native error may have struck one rank alone, so with several it must end the job, or the others would wait for ever.
    private (Status, string) Attempt(Action work)
    {
        try
        {
            work();
            return (Status.Complete, "");
        }
        catch (OperationCanceledException stop)
        {
            return (Status.Stopped, stop.Message);
        }
        catch (Exception error) when (error is SolverException || (error is NativeException && Ranks.Count == 1))
        {
            return (Status.Failed, error.Message);
        }
    }
}
