using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Reports.Drawing;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>The account of a run's energy: the work done on the film is either held in it, or was released in a jump.</summary>
internal sealed class EnergyLedger(StoredRun run)
{
    /// <summary>Sub-steps keep the error under a tenth of this, as a rule.</summary>
    private const double LargestError = 5e-3;

    /// <summary>The energy gained since the ledger was opened: at the first step, or at the last one of format version 1.</summary>
    private double[] Gained =>
        [.. run[Column.Energy].Select(energy => energy - run[Column.Energy][Math.Max(run.OldSteps - 1, 0)])];

    /// <summary>The greatest mismatch at any step, as a share of the greatest work; null if there is no ledger.</summary>
    public double? Error
    {
        get
        {
            int[] steps = run.StepsWhere(step => double.IsFinite(run[Column.Work][step]));
            if (steps.Length == 0)
            {
                return null;
            }

            double[] gained = Gained;
            double mismatch = steps.Max(step =>
                Math.Abs(run[Column.Work][step] - run[Column.ReleasedEnergy][step] - gained[step])
            );

            // Next to no work is no measure of a mismatch that comes from rounding.
            double scale = steps.Max(step =>
                Math.Max(Math.Abs(run[Column.Work][step]), 1e-6 * Math.Abs(run[Column.Energy][step]))
            );
            return scale > 0 ? mismatch / scale : 0;
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (Error > LargestError)
        {
            string remedy = run.IsAdaptive
                ? "Use a smaller loading.resolution, or a finer mesh"
                : "The fixed steps are too long; use a smaller loading.step";
            yield return $"the energy ledger does not close: work, energy held and energy released differ by {Number(100 * Error, 2)} % of the work. {remedy}.";
        }
    }

    public void Draw(Page page)
    {
        if (Error is not double error)
        {
            return;
        }

        double[] held = [.. Gained.Select((gained, step) => step < run.OldSteps ? double.NaN : gained)];
        var chart = new Chart("ledger", RunFigures.LoadTitle, "energy since the first step")
            .Line(run.Load, run[Column.Work], Palette.Sky, "work done", thickness: 4)
            .Line(run.Load, held, Palette.Blue, "held")
            .Line(run.Load, run[Column.ReleasedEnergy], Palette.Red, "released in jumps")
            .Line(
                run.Load,
                held.Zip(run[Column.ReleasedEnergy], (a, b) => a + b),
                Palette.Ink,
                "held + released",
                dashed: true,
                thickness: 1.2
            );
        page.Figure(
            chart,
            $"The energy ledger. What is held, as strain or as damage, and what was released add up to the work within {Number(100 * error, 2)} %."
        );
    }
}
