using ThinFilm.Hpc.Archive;

namespace ThinFilm.Hpc.Findings;

/// <summary>The index of a sweep, a row a case. Its results are the keys of the cases' summaries, so they go by name.</summary>
internal sealed class StoredSweep(History history)
{
    /// <summary>For each command, the result that sorts its cases into kinds.</summary>
    private static readonly string[] Regimes = ["regime", "verdict", "lower_limit_mode", "path_count"];

    /// <summary>The results that mean nothing once cracks have widened.</summary>
    private static readonly string[] Counts = ["final_cracks", "final_crack_density"];

    public List<IndexColumn> Swept { get; } = SweepIndex.Read(history, "swept_columns");

    public List<IndexColumn> Results { get; } = SweepIndex.Read(history, "result_columns");

    public int Cases { get; } = history.Rows("cases/case_id");

    public string Command => history.Text("swept_command");

    public int[] Completed => RowsWith(Status.Complete);

    public int[] Failed => RowsWith(Status.Failed);

    public IndexColumn? Regime => Results.Find(column => Regimes.Contains(column.Name));

    public int WidenedCases => Enumerable.Range(0, Cases).Count(Widens);

    /// <summary>The best fit first, if there are measurements; else in the order of the sweep.</summary>
    public int[] ByMisfit => [.. Enumerable.Range(0, Cases).OrderBy(row => MisfitOf(row) ?? double.MaxValue)];

    /// <summary>Null if every misfit covers as many measured points, so that all can be compared.</summary>
    public (double Fewest, double Most)? UnequalCoverage
    {
        get
        {
            double[] counts = [.. Numbers("misfit_points").Where(double.IsFinite).Distinct().Order()];
            return counts is [var fewest, .., var most] ? (fewest, most) : null;
        }
    }

    public (int Row, string Text)[] Warned => [.. Texts("warnings").Index().Where(row => row.Item != "")];

    public IndexColumn? Reasons => Result("reason");

    public static bool CountsCracks(IndexColumn result) => Counts.Contains(result.Name);

    public double? MisfitOf(int row) => Result("misfit")?.Numbers?[row] is >= 0 and var misfit ? misfit : null;

    public bool Widens(int row) => Result("widening_load")?.Numbers?[row] is double load && double.IsFinite(load);

    /// <summary>A result with NaN for each case in which it means nothing.</summary>
    public IndexColumn WithoutWidened(IndexColumn result)
    {
        if (!CountsCracks(result) || result.Numbers is not { } numbers)
        {
            return result;
        }

        return result with
        {
            Numbers = [.. numbers.Select((number, row) => Widens(row) ? double.NaN : number)],
        };
    }

    private IndexColumn? Result(string name) => Results.Find(column => column.Name == name);

    private double[] Numbers(string name) => Result(name)?.Numbers ?? [];

    private string[] Texts(string name) => Result(name)?.Texts ?? [];

    private int[] RowsWith(Status status) =>
        [.. Texts("status").Index().Where(row => row.Item == Names.Of(status)).Select(row => row.Index)];
}
