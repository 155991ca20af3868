using ThinFilm.Hpc.Archive;

namespace ThinFilm.Hpc.Findings;

/// <summary>One run of a crosscheck; its name is that of its directory.</summary>
internal sealed record NamedRun(string Name, StoredRun Run, double Seconds)
{
    public string Solver => Run.History.Text("solver");

    public double? Tolerance => Run.History.Number("thresholds/tolerance");

    public long Iterations => (long)Run[Column.Iterations].Sum();
}

internal sealed record ComparedRun(NamedRun Run, Comparison Finding);

/// <summary>The solvers on trial, each compared with the reference.</summary>
internal sealed class StoredCrosscheck
{
    public StoredCrosscheck(History history, StoredParts parts)
    {
        NamedRun? Open(string name, double seconds) =>
            parts.Open(name) is { } stored && stored.Rows(Column.Step.Path) > 0
                ? new NamedRun(name, new StoredRun(stored), seconds)
                : null;
        NamedRun?[] runs = [.. history.Text("runs").Split(' ').Zip(history.Numbers("runs/seconds"), Open)];
        Reference = runs.FirstOrDefault();
        if (Reference is null)
        {
            return;
        }

        foreach (var trial in runs.Skip(1).OfType<NamedRun>())
        {
            Trials.Add(new ComparedRun(trial, new Comparison(Reference.Run, trial.Run)));
        }
    }

    /// <summary>Null if it saved no step.</summary>
    public NamedRun? Reference { get; }

    /// <summary>Those that saved a step.</summary>
    public List<ComparedRun> Trials { get; } = [];

    /// <summary>The earliest of the most worrying findings; null if there is nothing to compare.</summary>
    public ComparedRun? Worst =>
        Trials.OrderByDescending(trial => trial.Finding.Verdict).ThenBy(trial => trial.Finding.Step).FirstOrDefault();

    public CrosscheckVerdict Verdict => Worst?.Finding.Verdict ?? CrosscheckVerdict.Inconclusive;
}
