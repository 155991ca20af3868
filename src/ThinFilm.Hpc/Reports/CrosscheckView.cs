using System.Text.Json.Nodes;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Findings;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.ComparisonWording;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>The summary and verdict of a crosscheck.</summary>
internal sealed class CrosscheckView(StoredCrosscheck check) : IResultView
{
    public JsonObject Summary()
    {
        var summary = Describe(check.Verdict, check.Worst);
        summary["reference"] = check.Reference is { } reference ? WithCost([], reference) : null;
        summary["trials"] = Json(
            check.Trials.Select(trial => WithCost(Describe(trial.Finding.Verdict, trial), trial.Run))
        );
        return summary;
    }

    public IEnumerable<string> Sentences()
    {
        string verdict = $"Verdict: {Names.Of(check.Verdict)}. {Reason(check.Worst)}";
        return check.Trials.Count > 1 ? [verdict, .. check.Trials.Select(InBrief)] : [verdict];
    }

    public IEnumerable<string> Warnings()
    {
        static IEnumerable<string> Stalls(ComparedRun trial) =>
            new RunView(trial.Run.Run).Stalls().Select(warning => $"{Label(trial.Run)}: {warning}");
        return check.Reference is { } reference
            ? [.. new RunView(reference.Run).Warnings(), .. check.Trials.SelectMany(Stalls)]
            : [];
    }

    public void Draw(Page page)
    {
        if (check.Reference is not { } reference)
        {
            return;
        }

        page.Heading("Solvers and their cost")
            .Table(
                ["solver", "verdict", "parts at load", "iterations", "stalled steps", "seconds", "unstable steps"],
                [Row(reference, null), .. check.Trials.Select(trial => Row(trial.Run, trial.Finding))]
            );
        check.Trials.ForEach(trial => CrosscheckFigures.Draw(page, trial));
    }

    private static string InBrief(ComparedRun trial)
    {
        var (run, finding) = trial;
        string from = finding.Load is double load ? $" from load {Number(load)}" : "";
        return $"{Label(run)}: {Names.Of(finding.Verdict)}{from}; {run.Iterations} iterations, {Number(run.Seconds, 3)} s";
    }

    private static JsonObject WithCost(JsonObject entry, NamedRun run)
    {
        entry["directory"] = run.Name;
        entry["solver"] = run.Solver;
        entry["tolerance"] = run.Tolerance;
        entry["iterations"] = run.Iterations;
        entry["stalled_steps"] = run.Run.Stalled.Length;
        entry["seconds"] = Math.Round(run.Seconds, 3);
        return entry;
    }

    private static JsonObject Describe(CrosscheckVerdict verdict, ComparedRun? trial) =>
        new()
        {
            ["verdict"] = Names.Of(verdict),
            ["divergence_load"] = Json(trial?.Finding.Load),
            ["reason"] = Reason(trial),
        };

    private static string[] Row(NamedRun run, Comparison? finding) =>
        [
            Label(run),
            finding is null ? "reference, with the kick" : Names.Of(finding.Verdict),
            Number(finding?.Load),
            $"{run.Iterations}",
            $"{run.Run.Stalled.Length}",
            Number(run.Seconds, 3),
            $"{run.Run.Unstable.Length}",
        ];
}
