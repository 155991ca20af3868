using System.Globalization;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Cases;
using ThinFilm.Hpc.Studies;
using ThinFilm.Interop;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Hpc;

/// <summary>Runs cases from a program.</summary>
public static class Simulation
{
    // PETSc is not thread-safe.
    private static readonly Lock OneAtATime = new();

    static Simulation() => AppDomain.CurrentDomain.ProcessExit += (_, _) => NativeRuntime.Stop();

    /// <summary>Does what <c>thinfilm run</c> does, and writes the same files. Under mpiexec, every rank must call it.</summary>
    /// <param name="caseFile">A TOML case file.</param>
    /// <param name="outputDirectory">Where the results go.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <returns>How the run ended. A solver that fails is reported there, and does not throw.</returns>
    /// <exception cref="InputException">The case or the damage law is wrong, or the directory is taken.</exception>
    /// <exception cref="IOException">The results cannot be written; what was saved is kept.</exception>
    public static RunResult Run(string caseFile, string outputDirectory, RunOptions? options = null)
    {
        options ??= new RunOptions();
        var existing = Job.Choose(options.Overwrite, options.Resume);
        using var turn = OneAtATime.EnterScope();
        var callersCulture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            NativeRuntime.Start();
            var settings = Ranks.World.OnEach(() =>
                Case.From(CaseDocument.Load(caseFile).With(options.Changes).Without("sweep"))
            );
            settings = options.DamageLaw is { } law ? CustomLaw.Apply(settings, law) : settings;
            Study.Named("run").CheckRanks(settings, Ranks.World.Count);
            return new RunResult(
                RunStudy.Execute(
                    settings,
                    new Job(
                        outputDirectory,
                        existing,
                        options.WriteReport,
                        new Canceller(options.Cancellation),
                        Ranks.World
                    )
                )
            );
        }
        finally
        {
            CultureInfo.CurrentCulture = callersCulture;
        }
    }

    private sealed class Canceller(CancellationToken token) : IMonitor
    {
        public string? StopReason => token.IsCancellationRequested ? "the run was cancelled" : null;

        public void Saved(int done, int total, string detail) { }
    }
}

/// <summary>The options of <see cref="Simulation.Run"/>.</summary>
public sealed class RunOptions
{
    /// <summary>Changes to the case, as --set takes them: <c>"model.ell=0.1"</c>.</summary>
    public IReadOnlyList<string> Changes { get; init; } = [];

    /// <summary>A law to use in place of the case's.</summary>
    public IDamageLaw? DamageLaw { get; init; }

    /// <summary>Replaces an existing result.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Goes on from what is saved, or starts if nothing is.</summary>
    public bool Resume { get; init; }

    /// <summary>Writes report.html and the figures; true by default.</summary>
    public bool WriteReport { get; init; } = true;

    /// <summary>Stops the run cleanly, so that it can be resumed.</summary>
    public CancellationToken Cancellation { get; init; }
}

/// <summary>How a run ended. The files in its directory hold the rest. Ranks but the first learn only Completed and Reason.</summary>
public sealed class RunResult
{
    internal RunResult(Reports.Outcome outcome)
    {
        Completed = outcome.Status == Status.Complete;
        Reason = outcome.Reason;
        Verdict = string.Join(
            '\n',
            [.. outcome.Sentences, .. outcome.Warnings.Select(warning => $"Warning: {warning}")]
        );
        FirstBifurcationLoad = (double?)outcome.Summary["first_bifurcation_load"];
        FirstInstabilityLoad = (double?)outcome.Summary["first_instability_load"];
    }

    /// <summary>False if the run failed or was cancelled.</summary>
    public bool Completed { get; }

    /// <summary>Why it did not complete; empty if it did.</summary>
    public string Reason { get; }

    /// <summary>The result in words, with any warnings, a sentence to a line.</summary>
    public string Verdict { get; }

    /// <summary>Where the evolution first stops being unique; null if it never does.</summary>
    public double? FirstBifurcationLoad { get; }

    /// <summary>Where stability is first lost; null if it never is.</summary>
    public double? FirstInstabilityLoad { get; }
}
