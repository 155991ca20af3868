using System.Text.Json.Nodes;
using ThinFilm.Hpc.Findings;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>The summary and picture of the closed-form thresholds of the homogeneous state.</summary>
internal sealed class LinearView(StoredLinear linear) : IResultView
{
    private const int MostRowsShown = 200;

    public JsonObject Summary()
    {
        static JsonObject? Limit(Loop? mode, double? load) =>
            mode is null ? null : new JsonObject { ["load"] = load, ["mode"] = mode.Mode };
        return new JsonObject
        {
            ["modes"] = Json(
                linear.Modes.Select(mode => new JsonObject
                {
                    ["mode"] = mode.Mode,
                    ["loads"] = Json(new[] { mode.Leaves, mode.Rejoins }.Where(double.IsFinite)),
                })
            ),
            ["lower_limit"] = Limit(linear.First, linear.First?.Leaves),
            ["upper_limit"] = Limit(linear.Last, linear.Last?.Rejoins),
        };
    }

    public IEnumerable<string> Sentences()
    {
        if (linear.First is null)
        {
            yield return "No mode bifurcates: the homogeneous evolution is unique at every load.";
            yield break;
        }

        yield return $"The homogeneous state first bifurcates at load {Number(linear.First.Leaves, 7)}, in mode {linear.First.Mode}.";
        yield return linear.Last is null
            ? "It never becomes unique again."
            : $"It is unique again beyond load {Number(linear.Last.Rejoins, 7)}, where mode {linear.Last.Mode} rejoins it.";
        yield return "In between, a reversible film is unstable. An irreversible one may still be stable; `run` decides that.";
    }

    public IEnumerable<string> Warnings() => linear.Note is "" ? [] : [linear.Note];

    public void Draw(Page page)
    {
        if (linear.First is null)
        {
            return;
        }

        var curve = linear.Curve;
        Loop[] outline = linear.Last is null
            ? [.. curve]
            : [.. curve, .. curve.Reverse().Select(point => point with { Leaves = point.Rejoins }), .. curve.Take(1)];
        var chart = new Chart("loops", "mode n", RunFigures.LoadTitle) { Width = 720, Height = 420 }.Line(
            outline.Select(point => point.Mode),
            outline.Select(point => point.Leaves),
            Palette.Blue,
            "det H = 0"
        );
        var drawn = linear.Modes.Length <= MostRowsShown ? linear.Modes : [];
        chart
            .Points(
                drawn.SelectMany(mode => new[] { mode.Mode, mode.Mode }),
                drawn.SelectMany(mode => new[] { mode.Leaves, mode.Rejoins }),
                Palette.Ink,
                "bifurcations",
                size: 3
            )
            .Points([linear.First.Mode], [linear.First.Leaves], Palette.Red, "lower limit", size: 5)
            .Points(
                linear.Last is null ? [] : [linear.Last.Mode],
                [linear.Last?.Rejoins ?? 0],
                Palette.Green,
                "upper limit",
                size: 5
            );
        chart.X.MinimumMajorStep = 1;
        chart.X.MinimumPadding = chart.X.MaximumPadding = 0.05;
        page.Heading("Instability loop")
            .Figure(
                chart,
                $"The damage mode cos(nπx) has negative curvature {(linear.Last is null ? "above the curve" : "inside the loop")}. Only whole n fit the film."
            )
            .Table(
                ["mode", "leaves at", "rejoins at"],
                linear
                    .Modes.Take(MostRowsShown)
                    .Select(mode => new[] { Number(mode.Mode), Number(mode.Leaves, 8), Number(mode.Rejoins, 8) })
            );
    }
}
