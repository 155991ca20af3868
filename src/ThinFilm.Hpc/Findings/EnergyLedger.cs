using ThinFilm.Hpc.Archive;

namespace ThinFilm.Hpc.Findings;

/// <summary>The account of a run's energy: the work done on the film is either held in it, or was released in a jump.</summary>
internal sealed class EnergyLedger(StoredRun run)
{
    /// <summary>Sub-steps keep the error under a tenth of this, as a rule.</summary>
    private const double LargestError = 5e-3;

    /// <summary>Work under this share of the energy is no measure of a mismatch, which then comes from rounding.</summary>
    private const double LeastWorkShare = 1e-6;

    /// <summary>The energy gained since the ledger was opened; NaN before that.</summary>
    public double[] Held =>
        [.. Enumerable.Range(0, run.Steps).Select(step => step < run.OldSteps ? double.NaN : Gained(step))];

    /// <summary>The greatest mismatch at any step, as a share of the greatest work; null if there is no ledger.</summary>
    public double? Error
    {
        get
        {
            double[] work = run[Column.Work];
            double[] released = run[Column.ReleasedEnergy];
            double[] energy = run[Column.Energy];
            int[] steps = run.StepsWhere(step => double.IsFinite(work[step]));
            if (steps.Length == 0)
            {
                return null;
            }

            double mismatch = steps.Max(step => Math.Abs(work[step] - released[step] - Gained(step)));
            double scale = steps.Max(step => Math.Max(Math.Abs(work[step]), LeastWorkShare * Math.Abs(energy[step])));
            return scale > 0 ? mismatch / scale : 0;
        }
    }

    public bool FailsToClose => Error > LargestError;

    /// <summary>The ledger opens at the first step, or at the last one of format version 1.</summary>
    private int OpeningStep => Math.Max(run.OldSteps - 1, 0);

    private double Gained(int step) => run[Column.Energy][step] - run[Column.Energy][OpeningStep];
}
