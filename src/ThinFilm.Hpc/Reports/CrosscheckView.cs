using System.Text.Json.Nodes;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>The solvers on trial, each compared with the reference.</summary>
internal sealed class CrosscheckView : IResultView
{
    private readonly NamedRun? reference;
    private readonly List<(NamedRun Run, Comparison Finding)> trials;

    public CrosscheckView(History history, StoredParts parts)
    {
        NamedRun?[] runs =
        [
            .. history
                .Text("runs")
                .Split(' ')
                .Zip(history.Numbers("runs/seconds"), (name, seconds) =>
                    parts.Open(name) is { } stored && stored.Rows(Column.Step.Path) > 0
                        ? new NamedRun(name, new StoredRun(stored), seconds)
                        : null
                ),
        ];
        reference = runs.FirstOrDefault();
        trials = reference is null
            ? []
            :
            [
                .. runs.Skip(1)
                    .OfType<NamedRun>()
                    .Select(trial => (trial, Comparison.Of(reference.Run, trial.Run, trial.Label))),
            ];
    }

    private Comparison Worst =>
        trials
            .Select(trial => trial.Finding)
            .OrderByDescending(finding => finding.Verdict)
            .ThenBy(finding => finding.Step)
            .FirstOrDefault()
        ?? new Comparison(CrosscheckVerdict.Inconclusive, null, "The runs have saved nothing to compare.");

    public JsonObject Summary()
    {
        var summary = Describe(Worst);
        summary["reference"] = reference is null ? null : WithCost([], reference);
        summary["trials"] = Json(trials.Select(trial => WithCost(Describe(trial.Finding), trial.Run)));
        return summary;
    }

    public IEnumerable<string> Sentences() =>
        [
            $"Verdict: {Names.Of(Worst.Verdict)}. {Worst.Reason}",
            .. trials
                .Where(_ => trials.Count > 1)
                .Select(trial => Row(trial.Run, trial.Finding))
                .Select(cells =>
                    $"{cells[0]}: {cells[1]}{(cells[2] == "" ? "" : $" from load {cells[2]}")}; {cells[3]} iterations, {cells[5]} s"
                ),
        ];

    public IEnumerable<string> Warnings() =>
        reference is null
            ? []
            :
            [
                .. new RunView(reference.Run).Warnings(),
                .. trials.SelectMany(trial =>
                    new RunView(trial.Run.Run).Stalls().Select(warning => $"{trial.Run.Label}: {warning}")
                ),
            ];

    public void Draw(Page page)
    {
        if (reference is not null)
        {
            page.Heading("Solvers and their cost")
                .Table(
                    ["solver", "verdict", "parts at load", "iterations", "stalled steps", "seconds", "unstable steps"],
                    [Row(reference, null), .. trials.Select(trial => Row(trial.Run, trial.Finding))]
                );
            trials.ForEach(trial => CrosscheckFigures.Draw(page, reference.Run, trial.Run, trial.Finding));
        }
    }

    private static JsonObject WithCost(JsonObject entry, NamedRun run)
    {
        entry["directory"] = run.Name;
        entry["solver"] = run.Solver;
        entry["tolerance"] = run.Tolerance;
        entry["iterations"] = (long)run.Run[Column.Iterations].Sum();
        entry["stalled_steps"] = run.Run.Stalled.Length;
        entry["seconds"] = Math.Round(run.Seconds, 3);
        return entry;
    }

    private double? LoadOf(Comparison? finding) => finding?.Step is int step ? reference!.Run.Load[step] : null;

    private JsonObject Describe(Comparison finding) =>
        new()
        {
            ["verdict"] = Names.Of(finding.Verdict),
            ["divergence_load"] = Json(LoadOf(finding)),
            ["reason"] = finding.Reason,
        };

    private string[] Row(NamedRun run, Comparison? finding) =>
        [
            run.Label,
            finding is null ? "reference, with the kick" : Names.Of(finding.Verdict),
            Number(LoadOf(finding)),
            $"{run.Run[Column.Iterations].Sum():0}",
            $"{run.Run.Stalled.Length}",
            Number(run.Seconds, 3),
            $"{run.Run.StepsWhere(run.Run.IsUnstable).Length}",
        ];
}

/// <summary>One run of a crosscheck; its name is that of its directory.</summary>
internal sealed record NamedRun(string Name, StoredRun Run, double Seconds)
{
    public string Solver => Run.History.Text("solver");

    public double? Tolerance => Run.History.Number("thresholds/tolerance");

    public string Label => $"{Solver} (tolerance {Number(Tolerance)})";
}
