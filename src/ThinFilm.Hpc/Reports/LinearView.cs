using System.Text.Json.Nodes;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>The closed-form thresholds of the homogeneous state.</summary>
internal sealed class LinearView(History history) : IResultView
{
    private const int MostRowsShown = 200;

    private readonly Loop[] modes = Read(history, "linear/modes");

    private Loop? First => modes.MinBy(mode => mode.Leaves);

    /// <summary>Null if some mode never turns stable again.</summary>
    private Loop? Last => modes.Any(mode => double.IsNaN(mode.Rejoins)) ? null : modes.MaxBy(mode => mode.Rejoins);

    public JsonObject Summary()
    {
        static JsonObject? Limit(Loop? mode, double? load) =>
            mode is null ? null : new JsonObject { ["load"] = load, ["mode"] = mode.Mode };
        return new JsonObject
        {
            ["modes"] = Json(
                modes.Select(mode => new JsonObject
                {
                    ["mode"] = mode.Mode,
                    ["loads"] = Json(new[] { mode.Leaves, mode.Rejoins }.Where(double.IsFinite)),
                })
            ),
            ["lower_limit"] = Limit(First, First?.Leaves),
            ["upper_limit"] = Limit(Last, Last?.Rejoins),
        };
    }

    public IEnumerable<string> Sentences()
    {
        if (First is null)
        {
            yield return "No mode bifurcates: the homogeneous evolution is unique at every load.";
            yield break;
        }

        yield return $"The homogeneous state first bifurcates at load {Number(First.Leaves, 7)}, in mode {First.Mode}.";
        yield return Last is null
            ? "It never becomes unique again."
            : $"It is unique again beyond load {Number(Last.Rejoins, 7)}, where mode {Last.Mode} rejoins it.";
        yield return "In between, a reversible film is unstable. An irreversible one may still be stable; `run` decides that.";
    }

    public IEnumerable<string> Warnings() => history.Text("note") is "" ? [] : [history.Text("note")];

    public void Draw(Page page)
    {
        if (First is null)
        {
            return;
        }

        var curve = Read(history, "linear/curve");
        Loop[] outline = Last is null
            ? [.. curve]
            : [.. curve, .. curve.Reverse().Select(point => point with { Leaves = point.Rejoins }), .. curve.Take(1)];
        var chart = new Chart("loops", "mode n", RunFigures.LoadTitle) { Width = 720, Height = 420 }.Line(
            outline.Select(point => point.Mode),
            outline.Select(point => point.Leaves),
            Palette.Blue,
            "det H = 0"
        );
        var drawn = modes.Length <= MostRowsShown ? modes : [];
        chart
            .Points(
                drawn.SelectMany(mode => new[] { mode.Mode, mode.Mode }),
                drawn.SelectMany(mode => new[] { mode.Leaves, mode.Rejoins }),
                Palette.Ink,
                "bifurcations",
                size: 3
            )
            .Points([First.Mode], [First.Leaves], Palette.Red, "lower limit", size: 5)
            .Points(Last is null ? [] : [Last.Mode], [Last?.Rejoins ?? 0], Palette.Green, "upper limit", size: 5);
        chart.X.MinimumMajorStep = 1;
        chart.X.MinimumPadding = chart.X.MaximumPadding = 0.05;
        page.Heading("Instability loop")
            .Figure(
                chart,
                $"The damage mode cos(nπx) has negative curvature {(Last is null ? "above the curve" : "inside the loop")}. Only whole n fit the film."
            )
            .Table(
                ["mode", "leaves at", "rejoins at"],
                modes
                    .Take(MostRowsShown)
                    .Select(mode => new[] { Number(mode.Mode), Number(mode.Leaves, 8), Number(mode.Rejoins, 8) })
            );
    }

    private static Loop[] Read(History history, string group) =>
        [
            .. history
                .Numbers($"{group}/mode")
                .Zip(history.Numbers($"{group}/leaves"), history.Numbers($"{group}/rejoins"))
                .Select(row => new Loop(row.First, row.Second, row.Third)),
        ];

    private sealed record Loop(double Mode, double Leaves, double Rejoins);
}
