using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Reports.Drawing;

namespace ThinFilm.Hpc.Reports;

/// <summary>The reactions on a plane's held edges, against load.</summary>
internal static class ReactionFigures
{
    private const int MostGroupsDrawn = 8;

    public static void Draw(Page page, StoredRun run, Cracking cracking)
    {
        string[] groups = ReactionLog.GroupsOf(run.History);
        if (groups.Length == 0)
        {
            return;
        }

        double? strainUnit = run.History.Number("units/strain");
        double? millinewtons = 1e3 * run.History.Number("units/energy") / run.History.Number("units/length");
        double perLoad = 100 * strainUnit ?? 1;
        var chart = new Chart(
            "reactions",
            strainUnit is null ? RunFigures.LoadTitle : "strain (%)",
            millinewtons is null ? "reaction" : "reaction (mN)"
        );
        double largest = ReactionLog
            .ColumnsOf(run.History)
            .SelectMany(column => run[column])
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .Max(Math.Abs);
        foreach (var (index, group) in groups.Take(MostGroupsDrawn).Index())
        {
            // What is zero by symmetry would only crowd the legend.
            foreach (
                char axis in "xy".Where(axis =>
                    run[ReactionLog.Column(group, axis)].Any(force => Math.Abs(force) > 1e-6 * largest)
                )
            )
            {
                var forces = run[ReactionLog.Column(group, axis)].Select(force => force * (millinewtons ?? 1));
                chart.Line(
                    run.Load.Select(load => perLoad * load),
                    forces,
                    Palette.Category(index),
                    $"{group}, {axis}",
                    dashed: axis == 'y'
                );
            }
        }

        string rest =
            groups.Length > MostGroupsDrawn ? $" The first {MostGroupsDrawn} are drawn; all are in steps.csv." : "";
        page.Figure(
            cracking.MarkWidening(chart.ZeroRule(), perLoad),
            $"The net force with which each held group of edges pulls on the film.{rest}"
        );
    }
}
