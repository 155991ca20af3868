using MathNet.Numerics.Statistics;
using OxyPlot;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Findings;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.SweepView;

namespace ThinFilm.Hpc.Reports;

/// <summary>A sweep's results against its first one or two keys. Cases that differ only in other keys, such as a seed, form an ensemble.</summary>
internal sealed class SweepFigures(StoredSweep sweep, List<IndexColumn> swept)
{
    private const int MostCurves = 10;

    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Diamond,
        MarkerType.Triangle,
    ];

    private static readonly string[] Drawn =
    [
        "first_bifurcation_load",
        "first_instability_load",
        "onset_load",
        "final_cracks",
        "final_damage_spread",
        "final_energy",
        "onset_strain",
        "final_crack_density",
        "misfit",
        "widening_load",
        "divergence_load",
        "lower_limit_load",
        "upper_limit_load",
        "branch_count",
        "path_count",
    ];

    private readonly int[] completed = sweep.Completed;

    public void Draw(Page page)
    {
        var varied = swept.Where(column => Values(column).Length > 1).ToList();
        var keys = varied.Where(column => !column.Name.EndsWith(".seed", StringComparison.Ordinal)).ToList();
        var across = keys.Concat(varied).Concat(swept).FirstOrDefault();
        if (across is null || completed.Length == 0)
        {
            return;
        }

        page.Heading("Results");
        if (keys.Count > 1 && sweep.Regime is { } regime)
        {
            page.Figure(
                RegimeDiagram(keys[0], keys[1], regime),
                $"Regime diagram: the {regime.Name.Replace('_', ' ')} of each case."
            );
        }

        foreach (var result in sweep.Results.Where(column => Drawn.Contains(column.Name)).Select(sweep.WithoutWidened))
        {
            if (result.Numbers is not { } numbers || !completed.Any(row => double.IsFinite(numbers[row])))
            {
                continue;
            }

            bool ensemble = varied.Count > Math.Min(keys.Count, 2);
            string caption = ensemble
                ? $"{result.Name}: each case, with the mean and one standard deviation over {string.Join(", ", varied.Except(keys.Take(2)).Select(column => column.Name))}."
                : $"{result.Name} against {across.Name}{(keys.Count > 1 ? $", a curve for each {keys[1].Name}" : "")}.";
            int leftOut = StoredSweep.CountsCracks(result) ? completed.Count(sweep.Widens) : 0;
            string doubt = leftOut > 0 ? $" It leaves out {Wording.Count(leftOut, "case")} with a widening_load." : "";
            page.Figure(Curves(across, keys.ElementAtOrDefault(1), result, overAll: keys.Count == 0), caption + doubt);
        }
    }

    private string[] Values(IndexColumn column) =>
        [.. completed.OrderBy(row => column.Numbers?[row] ?? 0).Select(row => Show(column, row)).Distinct()];

    // Zero beside values over many decades fits on neither a linear nor a logarithmic axis.
    private bool IsNumeric(IndexColumn column) =>
        column.Numbers is { } numbers
        && completed.All(row => double.IsFinite(numbers[row]))
        && !(
            completed.Select(row => numbers[row]).Distinct().Order().ToArray()
                is [0, var least, .., var greatest]
                    and { Length: <= MostCurves }
            && greatest >= 100 * least
        );

    private bool IsLogarithmic(IndexColumn column) =>
        IsNumeric(column)
        && Values(column).Length > 2
        && completed.Min(row => column.Numbers![row]) is > 0 and var least
        && completed.Max(row => column.Numbers![row]) >= 30 * least;

    /// <summary>Sets an axis up for a key, and returns each case's place on it. Values that are not numeric are spaced evenly.</summary>
    private Func<int, double> Place(OxyPlot.Axes.Axis axis, IndexColumn column)
    {
        axis.MinimumPadding = axis.MaximumPadding = 0.06;
        if (IsNumeric(column))
        {
            return row => column.Numbers![row];
        }

        string[] values = Values(column);
        (axis.Minimum, axis.Maximum, axis.MinimumMajorStep) = (-0.5, values.Length - 0.5, 1);
        axis.LabelFormatter = at => Chart.Inert(values.ElementAtOrDefault((int)Math.Round(at))) ?? "";
        return row => Array.IndexOf(values, Show(column, row));
    }

    private Chart RegimeDiagram(IndexColumn first, IndexColumn second, IndexColumn regime)
    {
        var chart = new Chart("regimes", first.Name, second.Name, IsLogarithmic(second), IsLogarithmic(first))
        {
            Width = 760,
            Height = 460,
        };
        var (x, y) = (Place(chart.X, first), Place(chart.Y, second));
        string[] kinds = Values(regime);
        foreach (var (index, kind) in kinds.Index())
        {
            int[] rows = [.. completed.Where(row => Show(regime, row) == kind)];
            var colour = regime.Texts is null ? Palette.InOrder(index, kinds.Length) : Palette.Category(index);
            chart.Points(
                rows.Select(x),
                rows.Select(y),
                colour,
                kind is "" ? "none" : kind,
                Markers[index % Markers.Length],
                Math.Clamp(60 / Math.Sqrt(completed.Length), 1.5, 5.5)
            );
        }

        return chart;
    }

    private Chart Curves(IndexColumn across, IndexColumn? family, IndexColumn result, bool overAll)
    {
        var chart = new Chart(result.Name, across.Name, result.Name.Replace('_', ' '), logX: IsLogarithmic(across));
        var x = Place(chart.X, across);
        string[] members = family is null ? [""] : Values(family);
        members = [.. members.Where((_, k) => k % (((members.Length - 1) / MostCurves) + 1) == 0)];
        foreach (var (index, member) in members.Index())
        {
            int[] rows = [.. completed.Where(row => family is null || Show(family, row) == member)];
            var colour = family is null ? Palette.Blue : Palette.InOrder(index, members.Length);
            var groups = rows.GroupBy(x)
                .OrderBy(group => group.Key)
                .Select(group =>
                    (
                        X: group.Key,
                        Sample: (overAll ? rows : [.. group])
                            .Select(row => result.Numbers![row])
                            .Where(double.IsFinite)
                            .ToArray()
                    )
                )
                .ToList();
            chart
                .Band(groups.Select(group => (group.X, group.Sample.Mean(), group.Sample.StandardDeviation())), colour)
                .Line(
                    groups.Select(group => group.X),
                    groups.Select(group => group.Sample.Mean()),
                    colour,
                    family is null ? null : member
                )
                .Points(rows.Select(x), rows.Select(row => result.Numbers![row]), colour, size: 2.2);
        }

        return chart;
    }
}
