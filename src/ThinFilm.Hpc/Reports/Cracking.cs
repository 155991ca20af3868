using System.Text.Json.Nodes;
using MathNet.Numerics.Interpolation;
using OxyPlot;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>What an experiment sees of a run: onset, positions, density and spacing of cracks, in physical units where there are any.</summary>
internal sealed class Cracking(StoredRun run)
{
    /// <summary>Under either law, uniform damage this high is well past the film's peak stress.</summary>
    private const double SpentDamage = 0.5;

    private readonly StoredWidening? widening = StoredWidening.Of(run);
    private readonly double? strainUnit = run.History.Number("units/strain");
    private readonly double? lengthUnit = run.History.Number("units/length");
    private readonly double[] measuredLoad = run.History.Numbers("measurements/load");
    private readonly double[] measuredDensity = run.History.Numbers("measurements/crack_density");
    private readonly double[] measuredError = run.History.Numbers("measurements/crack_density_error");

    /// <summary>From where cracks widen or merge, or the whole film fails, so that their count means nothing.</summary>
    public double? WideningLoad => widening?.Load;

    /// <summary>The whole film broke with no distinct crack.</summary>
    public bool FailsEverywhere => widening is { FailsEverywhere: true };

    /// <summary>How many steps, from the first, have cracks that can be counted.</summary>
    private int ValidSteps => widening?.Step ?? run.Steps;

    private double? Onset => run[Column.Cracks].Take(ValidSteps + 1).Any(cracks => cracks > 0) ? run.FirstCrack : null;

    /// <summary>The measured points within the valid steps, each with its predicted density on first loading.</summary>
    private (double Measured, double Predicted)[] Matched => MatchedWithin(ValidSteps);

    /// <summary>The root mean square of predicted less measured density, over that of the measured.</summary>
    private double? Misfit =>
        Matched is var points && points.Sum(point => point.Measured * point.Measured) is > 0 and var scale
            ? Math.Sqrt(points.Sum(point => Math.Pow(point.Predicted - point.Measured, 2)) / scale)
            : null;

    /// <summary>Tints the loads beyond the widening load, if there is one.</summary>
    /// <param name="perLoad">What one unit of load is on the chart's horizontal axis.</param>
    public Chart MarkWidening(Chart chart, double perLoad = 1)
    {
        string label = FailsEverywhere ? "whole film fails" : StoredWidening.Label;
        return widening is null ? chart : chart.ShadeBeyond(perLoad * widening.Load, Palette.Orange, label);
    }

    public void AddTo(JsonObject summary)
    {
        double? density = run.Steps == 0 ? null : run[Column.CrackDensity][^1] / (lengthUnit ?? 1);
        var last = run
            .History.Numbers("cracks/step")
            .Zip(run.History.Numbers("cracks/position"))
            .GroupBy(crack => crack.First, crack => crack.Second)
            .LastOrDefault();
        summary["final_cracks"] = run.Steps == 0 ? null : Json(run[Column.Cracks][^1]);
        summary["damage_onset_load"] = Json(run.History.Number("thresholds/damage_onset_load"));
        summary["onset_load"] = Json(Onset);
        summary["onset_strain"] = Json(Onset * strainUnit);
        summary["final_crack_density"] = Json(widening is null ? density : null);
        summary["final_crack_spacing"] = Json(widening is null ? 1 / density : null);
        summary["crack_positions"] = Json(
            density > 0 && last is not null ? last.Select(position => position * (lengthUnit ?? 1)) : []
        );
        summary["misfit"] = Json(Misfit);
        summary["misfit_points"] = Misfit is null ? null : Matched.Length;
        summary["widening_load"] = Json(WideningLoad);
    }

    /// <summary>The last state of a film that did not stay homogeneous, in a sentence.</summary>
    public string Ending()
    {
        string damage = $"damage up to {Number(run[Column.DamageMax][^1], 5)}";
        if (widening is null)
        {
            return $"It ends with {CracksAt(run.Steps - 1)} and {damage}.";
        }

        if (FailsEverywhere)
        {
            return $"The whole film fails from {widening.Where}, with no distinct crack, and ends with {damage}.";
        }

        string widens =
            $"From {widening.Where} its cracks widen or merge, and cannot be counted; it ends with {damage}.";
        return LastCrackedStep() is int last
            ? $"At load {Number(run.Load[last])} it has {CracksAt(last)}. {widens}"
            : widens;
    }

    public IEnumerable<string> Sentences()
    {
        if (strainUnit is not null)
        {
            yield return Onset is null
                ? WithoutCracks()
                : $"The first crack forms at a strain of {Percent(Onset)}; {Density()}.";
        }

        if (Misfit is double misfit)
        {
            yield return $"The misfit to {Count(Matched.Length, "measured point")} is {Number(100 * misfit, 3)} %.";
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (widening is not null)
        {
            yield return widening.Warning();
        }
        else if (strainUnit is not null && Onset is null && FirstSpentStep() is int spent)
        {
            yield return $"damage spreads through the film instead of forming cracks, and is over {SpentDamage} by "
                + $"{StoredWidening.At(run, run.Load[spent])}. Its bands are too wide beside the shear-lag length or the film's "
                + $"length, and a real film may well crack. To narrow them, {StoredWidening.Remedy(run)}.";
        }

        int withinRun = MatchedWithin(run.Steps).Length;
        if (widening is not null && withinRun > Matched.Length)
        {
            yield return $"the misfit leaves out {Count(withinRun - Matched.Length, "measured point")} beyond the last step "
                + $"before {widening.Where}, from where the crack density means nothing.";
        }

        if (measuredLoad.Length > withinRun)
        {
            yield return $"the misfit leaves out {Count(measuredLoad.Length - withinRun, "measured point")} beyond the loads of this run.";
        }
    }

    public void Draw(Page page)
    {
        if (Onset is null && widening is null && strainUnit is null && measuredLoad.Length == 0)
        {
            return;
        }

        (string across, double toX) = strainUnit is double strain
            ? ("strain (%)", 100 * strain)
            : (RunFigures.LoadTitle, 1);
        (string unit, double toLength) = lengthUnit is double metres
            ? (metres >= 5e-3 ? ("mm", 1e3 * metres) : ("µm", 1e6 * metres))
            : ("", 1);
        string In(string quantity, string units) => unit == "" ? quantity : $"{quantity} ({units})";
        double perMillimetre = 1e-3 / lengthUnit ?? 1;
        double[] x = [.. run.Load.Select(load => toX * load)];
        string doubt = widening is null ? "" : $" From {widening.Where} on, this means nothing.";

        // The path may come back to lower loads, so the curve itself shows which steps are valid.
        Chart Curve(string name, string title, IEnumerable<double> y, string? label = null)
        {
            int lastValid = Math.Max(ValidSteps - 1, 0);
            var chart = new Chart(name, across, title).Line(x.Take(ValidSteps), y, Palette.Blue, label);
            return widening is null
                ? chart
                : MarkWidening(
                    chart.Line(x.Skip(lastValid), y.Skip(lastValid), Palette.Grey, "not valid", dashed: true),
                    toX
                );
        }

        var bars = ErrorBars().ToList();
        page.Heading("Cracks")
            .Figure(
                Curve(
                        "crack-density",
                        In("crack density", "1/mm"),
                        run[Column.CrackDensity].Select(density => perMillimetre * density),
                        "predicted"
                    )
                    .Line(
                        bars.Select(end => toX * end.Load),
                        bars.Select(end => perMillimetre * end.Density),
                        Palette.Ink,
                        thickness: 1
                    )
                    .Points(
                        measuredLoad.Select(load => toX * load),
                        measuredDensity.Select(density => perMillimetre * density),
                        Palette.Ink,
                        "measured",
                        hollow: true
                    ),
                $"{(run.Dimension == 1 ? "Cracks per unit length" : "Length of crack per unit area")}. On a linear foundation it never saturates.{doubt}"
            );
        if (widening is not null && run[Column.BrokenShare].Any(double.IsFinite))
        {
            var broken = new Chart("broken-share", across, "broken share").Line(
                x,
                run[Column.BrokenShare],
                Palette.Blue
            );
            page.Figure(
                MarkWidening(broken, toX),
                $"The share of the film whose damage is over {Widening.BrokenDamage}."
            );
        }

        if (Onset is not null)
        {
            var spacings = run[Column.CrackDensity].Select(density => toLength / density);
            page.Figure(
                Curve("crack-spacing", In("mean spacing", unit), spacings),
                $"The inverse of the density.{doubt}"
            );
            if (run.Dimension == 1)
            {
                var positions = new Chart("crack-positions", In("position", unit), across).Points(
                    run.History.Numbers("cracks/position").Select(position => toLength * position),
                    run.History.Numbers("cracks/step").Select(step => x[(int)step]),
                    Palette.Ink,
                    marker: MarkerType.Square,
                    size: 1.5
                );
                (positions.X.Minimum, positions.X.Maximum) = (-0.01 * toLength, 1.01 * toLength);
                if (widening is not null)
                {
                    positions.Y.Maximum = x.Max() + (0.04 * (x.Max() - x.Min()));
                    positions.HorizontalRule(toX * widening.Load, $"above: {StoredWidening.Label}", Palette.Red);
                }

                page.Figure(positions, $"Where the cracks are, at each step that changes them.{doubt}");
            }
            else
            {
                var lengths = run[Column.CrackLength].Select(length => toLength * length);
                page.Figure(
                    Curve("crack-length", In("crack length", unit), lengths),
                    $"The total length of crack.{doubt}"
                );
            }
        }

        if (strainUnit is not null)
        {
            var stress = new Chart("stress-strain", across, "mean stress (MPa)").Line(
                x,
                run[Column.StressPa].Select(pascals => 1e-6 * pascals),
                Palette.Blue
            );
            page.Figure(MarkWidening(stress, toX), "The film's stress in physical units.");
        }
    }

    /// <summary>The two ends of each error bar, then a gap. No density is negative, so a bar stops at zero.</summary>
    private IEnumerable<(double Load, double Density)> ErrorBars()
    {
        foreach (var (load, density, error) in measuredLoad.Zip(measuredDensity, measuredError))
        {
            yield return (load, Math.Max(density - error, 0));
            yield return (load, density + error);
            yield return (load, double.NaN);
        }
    }

    private string Percent(double? load) => $"{Number(100 * strainUnit * load, 4)} %";

    private string CracksAt(int step) =>
        run.Dimension == 1
            ? Count((int)run[Column.Cracks][step], "crack")
            : $"cracks of total length {Number(run[Column.CrackLength][step], 3)}";

    /// <summary>The last valid step, if it has cracks.</summary>
    private int? LastCrackedStep() => ValidSteps > 0 && run[Column.Cracks][ValidSteps - 1] > 0 ? ValidSteps - 1 : null;

    private int? FirstSpentStep() =>
        run.StepsWhere(step => run[Column.DamageMax][step] > SpentDamage) is [var first, ..] ? first : null;

    private string WithoutCracks()
    {
        if (widening is not null)
        {
            return $"The model predicts no crack density for this film, which fails as a whole from a strain of {Percent(widening.Load)}.";
        }

        return FirstSpentStep() is null
            ? $"No crack forms up to a strain of {Percent(run.Load.Max())}."
            : $"Up to a strain of {Percent(run.Load.Max())}, damage spreads through the film and does not gather into cracks.";
    }

    private string Density()
    {
        string At(int step) => $"{Number(1e-3 * run[Column.CrackDensity][step] / lengthUnit, 4)} per mm";
        if (widening is null)
        {
            return $"the final crack density is {At(run.Steps - 1)}";
        }

        string doubt = $"from {Percent(widening.Load)} the crack density means nothing";
        return LastCrackedStep() is int last
            ? $"at {Percent(run.Load[last])} the density is {At(last)}, which is not a saturation: {doubt}"
            : doubt;
    }

    private (double Measured, double Predicted)[] MatchedWithin(int steps)
    {
        const double Rounding = 1e-12;
        var loads = new List<double>();
        var densities = new List<double>();
        for (int step = 0; step < steps; step++)
        {
            if (run.Load[step] >= 0 && (loads.Count == 0 || run.Load[step] > loads[^1]))
            {
                loads.Add(run.Load[step]);
                densities.Add(run[Column.CrackDensity][step]);
            }
        }

        if (loads.Count < 2)
        {
            return [];
        }

        var curve = LinearSpline.InterpolateSorted([.. loads], [.. densities]);
        return
        [
            .. measuredLoad
                .Zip(measuredDensity)
                .Where(point =>
                    point.First >= run.Load[0] * (1 - Rounding) && point.First <= loads[^1] * (1 + Rounding)
                )
                .Select(point => (point.Second, curve.Interpolate(point.First))),
        ];
    }
}
