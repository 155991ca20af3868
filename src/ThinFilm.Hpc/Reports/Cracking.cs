using System.Text.Json.Nodes;
using MathNet.Numerics.Interpolation;
using OxyPlot;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>What an experiment sees of a run: onset, positions, density and spacing of cracks, in physical units where there are any.</summary>
internal sealed class Cracking(StoredRun run)
{
    private readonly double? strainUnit = run.History.Number("units/strain");
    private readonly double? lengthUnit = run.History.Number("units/length");
    private readonly double[] measuredLoad = run.History.Numbers("measurements/load");
    private readonly double[] measuredDensity = run.History.Numbers("measurements/crack_density");

    private double? Onset => run.FirstCrack;

    /// <summary>The measured points within the loads of the run, each with its predicted density on first loading.</summary>
    private (double Measured, double Predicted)[] Matched
    {
        get
        {
            double highest = double.NegativeInfinity;
            int[] rising = measuredLoad.Length == 0 ? [] : run.StepsWhere(step => run.Load[step] > highest && (highest = run.Load[step]) >= 0);
            var curve = rising.Length < 2 ? null : LinearSpline.InterpolateSorted([.. rising.Select(step => run.Load[step])], [.. rising.Select(step => run["crack_density"][step])]);
            return curve is null ? []
                : [.. measuredLoad.Zip(measuredDensity).Where(point => point.First >= run.Load[0] * (1 - 1e-12) && point.First <= highest * (1 + 1e-12)).Select(point => (point.Second, curve.Interpolate(point.First)))];
        }
    }

    /// <summary>The root mean square of predicted less measured density, over that of the measured.</summary>
    private double? Misfit => Matched is var points && points.Sum(point => point.Measured * point.Measured) is > 0 and var scale
        ? Math.Sqrt(points.Sum(point => Math.Pow(point.Predicted - point.Measured, 2)) / scale)
        : null;

    public void AddTo(JsonObject summary)
    {
        double? density = run.Steps == 0 ? null : run["crack_density"][^1] / (lengthUnit ?? 1);
        var last = run.History.Numbers("cracks/step").Zip(run.History.Numbers("cracks/position")).GroupBy(crack => crack.First, crack => crack.Second).LastOrDefault();
        summary["final_cracks"] = run.Steps == 0 ? null : Json(run["cracks"][^1]);
        summary["damage_onset_load"] = Json(run.History.Number("thresholds/damage_onset_load"));
        summary["onset_load"] = Json(Onset);
        summary["onset_strain"] = Json(Onset * strainUnit);
        summary["final_crack_density"] = Json(density);
        summary["final_crack_spacing"] = Json(1 / density);
        summary["crack_positions"] = Json(density > 0 && last is not null ? last.Select(position => position * (lengthUnit ?? 1)) : []);
        summary["misfit"] = Json(Misfit);
    }

    /// <summary>The last state of a film that did not stay homogeneous, in a sentence.</summary>
    public string Ending()
    {
        string cracks = run.Dimension == 1 ? Count((int)run["cracks"][^1], "crack") : $"cracks of total length {Number(run["crack_length"][^1], 3)}";
        return $"It ends with {cracks} and damage up to {Number(run["damage_max"][^1], 5)}.";
    }

    public IEnumerable<string> Sentences()
    {
        if (strainUnit is not null)
        {
            yield return Onset is null ? $"No crack forms up to a strain of {Number(100 * strainUnit * run.Load.Max(), 4)} %."
                : $"The first crack forms at a strain of {Number(100 * strainUnit * Onset, 4)} %; the final crack density is {Number(1e-3 * run["crack_density"][^1] / lengthUnit, 4)} per mm.";
        }

        if (Misfit is double misfit)
        {
            yield return $"The misfit to {Count(Matched.Length, "measured point")} is {Number(100 * misfit, 3)} %.";
        }
    }

    public IEnumerable<string> Warnings() =>
        measuredLoad.Length - Matched.Length is > 0 and int left ? [$"the misfit leaves out {Count(left, "measured point")} beyond the loads of this run."] : [];

    public void Draw(Page page)
    {
        if (Onset is null && strainUnit is null && measuredLoad.Length == 0)
        {
            return;
        }

        (string across, double toX) = strainUnit is double strain ? ("strain (%)", 100 * strain) : (RunFigures.LoadTitle, 1);
        (string unit, double toLength) = lengthUnit is double metres ? (metres >= 5e-3 ? ("mm", 1e3 * metres) : ("µm", 1e6 * metres)) : ("", 1);
        string In(string quantity, string units) => unit == "" ? quantity : $"{quantity} ({units})";
        double perMillimetre = 1e-3 / lengthUnit ?? 1;
        double[] x = [.. run.Load.Select(load => toX * load)];
        page.Heading("Cracks").Figure(
            new Chart("crack-density", across, In("crack density", "1/mm")).Line(x, run["crack_density"].Select(density => perMillimetre * density), Palette.Blue, "predicted")
                .Points(measuredLoad.Select(load => toX * load), measuredDensity.Select(density => perMillimetre * density), Palette.Ink, "measured", hollow: true),
            $"{(run.Dimension == 1 ? "Cracks per unit length" : "Length of crack per unit area")}. On a linear foundation it never saturates.");
        if (Onset is not null)
        {
            page.Figure(new Chart("crack-spacing", across, In("mean spacing", unit)).Line(x, run["crack_density"].Select(density => toLength / density), Palette.Blue), "The inverse of the density.");
            if (run.Dimension == 1)
            {
                var positions = new Chart("crack-positions", In("position", unit), across).Points(
                    run.History.Numbers("cracks/position").Select(position => toLength * position), run.History.Numbers("cracks/step").Select(step => x[(int)step]), Palette.Ink, marker: MarkerType.Square, size: 1.5);
                (positions.X.Minimum, positions.X.Maximum) = (-0.01 * toLength, 1.01 * toLength);
                page.Figure(positions, "Where the cracks are, at each step that changes them.");
            }
            else
            {
                page.Figure(new Chart("crack-length", across, In("crack length", unit)).Line(x, run["crack_length"].Select(length => toLength * length), Palette.Blue), "The total length of crack.");
            }
        }

        if (strainUnit is not null)
        {
            page.Figure(new Chart("stress-strain", across, "mean stress (MPa)").Line(x, run["stress_pa"].Select(stress => 1e-6 * stress), Palette.Blue), "The film's stress in physical units.");
        }
    }
}
