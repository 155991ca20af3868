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

            // In a film that carries no stress the energy is rounding too, so that of a held film stands in for it.
            double heldEnergy = BoxSize * run[Column.Load].Max(load => load * load) / 2;
            double largestEnergy = Math.Max(heldEnergy, steps.Max(step => Math.Abs(energy[step])));
            double scale = Math.Max(steps.Max(step => Math.Abs(work[step])), LeastWorkShare * largestEnergy);
            return scale > 0 ? mismatch / scale : 0;
        }
    }

    public bool FailsToClose => Error > LargestError;

    /// <summary>The ledger opens at the first step, or at the last one of format version 1.</summary>
    private int OpeningStep => Math.Max(run.OldSteps - 1, 0);

    /// <summary>The length or area of the box around the film.</summary>
    private double BoxSize =>
        Enumerable
            .Range(0, run.Dimension)
            .Select(axis => run.Points.Where((_, k) => k % run.Dimension == axis))
            .Aggregate(1.0, (size, coordinates) => size * (coordinates.Max() - coordinates.Min()));

    private double Gained(int step) => run[Column.Energy][step] - run[Column.Energy][OpeningStep];
}
