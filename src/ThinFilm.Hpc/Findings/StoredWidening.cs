using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Findings;

/// <summary>Where a run's cracks widen or merge, or its whole film fails, so that their count means nothing.</summary>
/// <param name="Step">The first saved step that is affected. So are all later ones, whatever their load.</param>
internal sealed record StoredWidening(StoredRun Run, double Load, int Step)
{
    /// <summary>The film broke with no distinct crack.</summary>
    public bool FailsEverywhere => !Run.HasCracks(Step) && Run[Column.DamageMax][Step] > Widening.BrokenDamage;

    /// <summary>The first step at which every point of the film is broken.</summary>
    public int? AllBrokenStep => Run.FirstStepWhere(step => IsAllBroken(Run, step));

    /// <summary>The share of the film that is broken at the last step; null if none is, or if that was not recorded.</summary>
    public double? FinalBrokenShare => Run[Column.BrokenShare] is [.., > 0 and var share] ? share : null;

    /// <summary>ℓ over the shear-lag length: 0 with no foundation, and null if it was not recorded.</summary>
    public double? LengthRatio => Run.History.Number(CrackLog.LengthRatio);

    public bool HasResidualStiffness => Run.History.Number(CrackLog.ResidualStiffness) > 0;

    /// <summary>Null if the cracks stay distinct.</summary>
    public static StoredWidening? Of(StoredRun run)
    {
        // A history from before widening was recorded shows it only by a count that falls, or by a film broken all over.
        int shown = run.FirstStepWhere(step => CountFalls(run, step) || IsAllBroken(run, step)) ?? run.Steps;
        if (run.History.Number(CrackLog.WideningStep) is double recorded && recorded <= shown)
        {
            return new StoredWidening(run, run.History.Numbers(CrackLog.WideningLoad)[0], (int)recorded);
        }

        return shown < run.Steps ? new StoredWidening(run, run.Load[shown], shown) : null;
    }

    private static bool IsAllBroken(StoredRun run, int step) => run[Column.DamageMin][step] > Widening.BrokenDamage;

    // Cracks may rightly heal in a reversible film, and rightly join on a plane.
    private static bool CountFalls(StoredRun run, int step) =>
        run.Irreversible && run.Dimension == 1 && step > 0 && run[Column.Cracks][step] < run[Column.Cracks][step - 1];
}
