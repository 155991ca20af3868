using System.Text.Json.Nodes;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Findings;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>The summary of a sweep, and the table of its cases.</summary>
internal sealed class SweepView(StoredSweep sweep) : IResultView
{
    private const int MostRowsShown = 300;

    public JsonObject Summary() =>
        new()
        {
            ["cases"] = sweep.Cases,
            ["completed"] = sweep.Completed.Length,
            ["failed"] = sweep.Failed.Length,
            ["swept_command"] = sweep.Command,
        };

    public IEnumerable<string> Sentences()
    {
        yield return $"{sweep.Completed.Length} of {Count(sweep.Cases, "case")} completed and {sweep.Failed.Length} failed; {SweepIndex.TableName} has a row for each.";
        if (sweep.ByMisfit is [var best, ..] && sweep.MisfitOf(best) is double misfit)
        {
            yield return $"The best fit to the measurements is {Describe(best)}, with a misfit of {Number(100 * misfit, 3)} %.";
        }

        if (sweep.WidenedCases > 0)
        {
            yield return $"In {Count(sweep.WidenedCases, "case")} cracks widen or merge, or the whole film fails: see widening_load. "
                + "There final_cracks means nothing, and no final density is given.";
        }

        if (sweep.Regime is { } regime && sweep.Completed.Length > 0)
        {
            yield return $"By {regime.Name.Replace('_', ' ')}: "
                + $"{string.Join("; ", sweep.Completed.CountBy(row => Show(regime, row)).Take(8).Select(group => $"{(group.Key is "" ? "none" : group.Key)}: {group.Value}"))}.";
        }
    }

    public IEnumerable<string> Warnings()
    {
        foreach (int row in sweep.Failed.Take(5))
        {
            yield return $"{Describe(row)} failed: {Show(sweep.Reasons!, row)}";
        }

        if (sweep.UnequalCoverage is var (fewest, most))
        {
            yield return $"the misfits cover from {fewest} to {most} measured points, so they cannot all be compared, "
                + "and a case may fit best only because it leaves points out: see misfit_points.";
        }

        if (sweep.Warned is [var first, ..] warned)
        {
            yield return $"{SweepIndex.TableName} has warnings for {Count(warned.Length, "case")}. The first, for {Describe(first.Row)}: {first.Text}";
        }
    }

    public void Draw(Page page)
    {
        var keys = sweep.Swept.FindAll(column => column.Name != SweepIndex.LabelName);
        new SweepFigures(sweep, keys).Draw(page);
        List<IndexColumn> columns =
        [
            .. sweep.Swept,
            .. sweep.Results.Where(column => column.Name is not ("reason" or "warnings")),
        ];
        page.Heading("Cases")
            .Paragraph(
                $"`thinfilm report` on a case's directory draws that case.{(sweep.Cases > MostRowsShown ? $" The first {MostRowsShown} are listed." : "")}"
            )
            .Table(
                [.. columns.Select(column => column.Name)],
                sweep.ByMisfit.Take(MostRowsShown).Select(row => columns.Select(column => Show(column, row)).ToArray())
            );
    }

    public static string Show(IndexColumn column, int row) => column.Texts?[row] ?? Number(column.Numbers![row]);

    private string Describe(int row) =>
        string.Join(", ", sweep.Swept.Select(column => $"{column.Name} = {Show(column, row)}"));
}
