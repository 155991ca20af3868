using System.Text.Json.Nodes;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>The summary of a sweep, and the table of its cases.</summary>
internal sealed class SweepView(History history) : IResultView
{
    private const int MostRowsShown = 300;

    private readonly List<IndexColumn> swept = SweepIndex.Read(history, "swept_columns");
    private readonly List<IndexColumn> results = SweepIndex.Read(history, "result_columns");
    private readonly int cases = history.Rows("cases/case_id");

    public JsonObject Summary() =>
        new()
        {
            ["cases"] = cases,
            ["completed"] = Rows(Status.Complete).Count(),
            ["failed"] = Rows(Status.Failed).Count(),
            ["swept_command"] = history.Text("swept_command"),
        };

    public IEnumerable<string> Sentences()
    {
        yield return $"{Rows(Status.Complete).Count()} of {Count(cases, "case")} completed and {Rows(Status.Failed).Count()} failed; {SweepIndex.TableName} has a row for each.";
        if (ByMisfit() is [var best, ..] && Column("misfit")?.Numbers?[best] is >= 0 and var misfit)
        {
            yield return $"The best fit to the measurements is {Describe(best)}, with a misfit of {Number(100 * misfit, 3)} %.";
        }

        if (Column("widening_load")?.Numbers?.Count(double.IsFinite) is > 0 and int widened)
        {
            yield return $"In {Count(widened, "case")} cracks widen or merge, or the whole film fails: see widening_load. "
                + "There final_cracks means nothing, and no final density is given.";
        }

        if (SweepFigures.RegimeOf(results) is { } regime && Rows(Status.Complete).Any())
        {
            yield return $"By {regime.Name.Replace('_', ' ')}: "
                + $"{string.Join("; ", Rows(Status.Complete).CountBy(row => Show(regime, row)).Take(8).Select(group => $"{(group.Key is "" ? "none" : group.Key)}: {group.Value}"))}.";
        }
    }

    public IEnumerable<string> Warnings()
    {
        foreach (int row in Rows(Status.Failed).Take(5))
        {
            yield return $"{Describe(row)} failed: {Show(Column("reason")!, row)}";
        }

        if (
            Column("misfit_points")?.Numbers?.Where(double.IsFinite).Distinct().Order().ToArray()
            is [var fewest, .., var most]
        )
        {
            yield return $"the misfits cover from {fewest} to {most} measured points, so they cannot all be compared, "
                + "and a case may fit best only because it leaves points out: see misfit_points.";
        }

        if ((Column("warnings")?.Texts ?? []).Index().Where(row => row.Item != "").ToList() is [var first, ..] warned)
        {
            yield return $"{SweepIndex.TableName} has warnings for {Count(warned.Count, "case")}. The first, for {Describe(first.Index)}: {first.Item}";
        }
    }

    public void Draw(Page page)
    {
        var keys = swept.FindAll(column => column.Name != SweepIndex.LabelName);
        new SweepFigures(keys, results, [.. Rows(Status.Complete)]).Draw(page);
        List<IndexColumn> columns = [.. swept, .. results.Where(column => column.Name is not ("reason" or "warnings"))];
        page.Heading("Cases")
            .Paragraph(
                $"`thinfilm report` on a case's directory draws that case.{(cases > MostRowsShown ? $" The first {MostRowsShown} are listed." : "")}"
            )
            .Table(
                [.. columns.Select(column => column.Name)],
                ByMisfit().Take(MostRowsShown).Select(row => columns.Select(column => Show(column, row)).ToArray())
            );
    }

    public static string Show(IndexColumn column, int row) => column.Texts?[row] ?? Number(column.Numbers![row]);

    /// <summary>The best fit first, if there are measurements; else in the order of the sweep.</summary>
    private int[] ByMisfit() =>
        [
            .. Enumerable
                .Range(0, cases)
                .OrderBy(row => Column("misfit")?.Numbers?[row] is >= 0 and var misfit ? misfit : double.MaxValue),
        ];

    private IndexColumn? Column(string name) => results.Find(column => column.Name == name);

    private IEnumerable<int> Rows(Status status) =>
        (Column("status")?.Texts ?? []).Index().Where(row => row.Item == Names.Of(status)).Select(row => row.Index);

    private string Describe(int row) =>
        string.Join(", ", swept.Select(column => $"{column.Name} = {Show(column, row)}"));
}
