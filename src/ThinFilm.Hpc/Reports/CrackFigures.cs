using OxyPlot;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Findings;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Reports.Drawing;

namespace ThinFilm.Hpc.Reports;

/// <summary>The density, spacing and positions of a run's cracks, in physical units where there are any.</summary>
internal sealed class CrackFigures(StoredRun run, CrackEvents cracks, Misfit misfit)
{
    /// <summary>From this length on, in metres, a film is drawn in millimetres rather than micrometres.</summary>
    private const double LongFilm = 5e-3;

    private readonly string across = run.StrainUnit is null ? RunFigures.LoadTitle : "strain (%)";
    private readonly double perLoad = 100 * run.StrainUnit ?? 1;
    private readonly (string Name, double PerLength) unit = run.LengthUnit switch
    {
        null => ("", 1),
        >= LongFilm and double metres => ("mm", 1e3 * metres),
        double metres => ("µm", 1e6 * metres),
    };

    /// <summary>Each step's place on the axis of load or strain.</summary>
    private double[] Across => field ??= [.. run.Load.Select(load => perLoad * load)];

    private string Doubt => cracks.Widening is { } widening ? $" From {widening.Onset()} on, this means nothing." : "";

    /// <summary>Tints the loads beyond the widening load, if there is one.</summary>
    /// <param name="perLoad">What one unit of load is on the chart's horizontal axis.</param>
    public static Chart MarkWidening(Chart chart, StoredWidening? widening, double perLoad = 1)
    {
        if (widening is null)
        {
            return chart;
        }

        string label = widening.FailsEverywhere ? "whole film fails" : WideningWording.Label;
        return chart.ShadeBeyond(perLoad * widening.Load, Palette.Orange, label);
    }

    public void Draw(Page page)
    {
        bool hasBroken = cracks.Onset is not null || cracks.Widening is not null;
        bool isExperiment = run.StrainUnit is not null || misfit.MeasuredLoad.Length > 0;
        if (!hasBroken && !isExperiment)
        {
            return;
        }

        DrawDensity(page.Heading("Cracks"));
        if (cracks.Widening is not null && run[Column.BrokenShare].Any(double.IsFinite))
        {
            DrawBrokenShare(page);
        }

        if (cracks.Onset is not null)
        {
            DrawSpacing(page);
            if (run.Dimension == 1)
            {
                DrawPositions(page);
            }
            else
            {
                DrawLength(page);
            }
        }

        if (run.StrainUnit is not null)
        {
            DrawStress(page);
        }
    }

    private void DrawDensity(Page page)
    {
        double perMillimetre = 1e-3 / run.LengthUnit ?? 1;
        var predicted = run[Column.CrackDensity].Select(density => perMillimetre * density);
        var bars = ErrorBars().ToList();
        var chart = Curve("crack-density", Title("crack density", "1/mm"), predicted, "predicted")
            .Line(
                bars.Select(end => perLoad * end.Load),
                bars.Select(end => perMillimetre * end.Density),
                Palette.Ink,
                thickness: 1
            )
            .Points(
                misfit.MeasuredLoad.Select(load => perLoad * load),
                misfit.MeasuredDensity.Select(density => perMillimetre * density),
                Palette.Ink,
                "measured",
                hollow: true
            );
        string meaning = run.Dimension == 1 ? "Cracks per unit length" : "Length of crack per unit area";
        page.Figure(chart, $"{meaning}. On a linear foundation it never saturates.{Doubt}");
    }

    private void DrawBrokenShare(Page page)
    {
        var chart = new Chart("broken-share", across, "broken share").Line(
            Across,
            run[Column.BrokenShare],
            Palette.Blue
        );
        page.Figure(Marked(chart), $"The share of the film whose damage is over {Widening.BrokenDamage}.");
    }

    private void DrawSpacing(Page page)
    {
        var spacings = run[Column.CrackDensity].Select(density => unit.PerLength / density);
        var chart = Curve("crack-spacing", Title("mean spacing", unit.Name), spacings);
        page.Figure(chart, $"The inverse of the density.{Doubt}");
    }

    private void DrawPositions(Page page)
    {
        var chart = new Chart("crack-positions", Title("position", unit.Name), across).Points(
            cracks.Positions.Select(crack => unit.PerLength * crack.Position),
            cracks.Positions.Select(crack => Across[crack.Step]),
            Palette.Ink,
            marker: MarkerType.Square,
            size: 1.5
        );

        // The margins keep cracks at the ends, and a rule at the top, clear of the frame.
        chart.X.Minimum = -0.01 * unit.PerLength;
        chart.X.Maximum = 1.01 * unit.PerLength;
        if (cracks.Widening is { } widening)
        {
            chart.Y.Maximum = Across.Max() + (0.04 * (Across.Max() - Across.Min()));
            chart.HorizontalRule(perLoad * widening.Load, $"above: {WideningWording.Label}", Palette.Red);
        }

        page.Figure(chart, $"Where the cracks are, at each step that changes them.{Doubt}");
    }

    private void DrawLength(Page page)
    {
        var lengths = run[Column.CrackLength].Select(length => unit.PerLength * length);
        var chart = Curve("crack-length", Title("crack length", unit.Name), lengths);
        page.Figure(chart, $"The total length of crack.{Doubt}");
    }

    private void DrawStress(Page page)
    {
        var megapascals = run[Column.StressPa].Select(pascals => 1e-6 * pascals);
        var chart = new Chart("stress-strain", across, "mean stress (MPa)").Line(Across, megapascals, Palette.Blue);
        page.Figure(Marked(chart), "The film's stress in physical units.");
    }

    private string Title(string quantity, string units) => run.LengthUnit is null ? quantity : $"{quantity} ({units})";

    private Chart Marked(Chart chart) => MarkWidening(chart, cracks.Widening, perLoad);

    // The path may come back to lower loads, so the curve itself shows which steps are valid.
    private Chart Curve(string name, string title, IEnumerable<double> values, string? label = null)
    {
        var chart = new Chart(name, across, title).Line(Across.Take(cracks.ValidSteps), values, Palette.Blue, label);
        if (cracks.Widening is null)
        {
            return chart;
        }

        int lastValid = Math.Max(cracks.ValidSteps - 1, 0);
        return Marked(
            chart.Line(Across.Skip(lastValid), values.Skip(lastValid), Palette.Grey, "not valid", dashed: true)
        );
    }

    /// <summary>The two ends of each error bar, then a gap. No density is negative, so a bar stops at zero.</summary>
    private IEnumerable<(double Load, double Density)> ErrorBars()
    {
        foreach (var (load, density, error) in misfit.MeasuredLoad.Zip(misfit.MeasuredDensity, misfit.MeasuredError))
        {
            yield return (load, Math.Max(density - error, 0));
            yield return (load, density + error);
            yield return (load, double.NaN);
        }
    }
}
