using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Mechanics;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>Where a stored run's cracks stop meaning anything, and what to tell the user of that.</summary>
/// <param name="Step">The first saved step that is affected. So are all later ones, whatever their load.</param>
internal sealed record StoredWidening(StoredRun Run, double Load, int Step)
{
    public const string Label = "bands, not cracks";

    /// <summary>The film broke with no distinct crack.</summary>
    public bool FailsEverywhere => Run[Column.Cracks][Step] == 0 && Run[Column.DamageMax][Step] > Widening.BrokenDamage;

    public string Where => At(Run, Load);

    /// <summary>Null if the cracks stay distinct.</summary>
    public static StoredWidening? Of(StoredRun run)
    {
        // A history from before widening was recorded shows it only by a count that falls, or by a film broken all over.
        bool Falls(int step) =>
            run.Irreversible
            && run.Dimension == 1
            && step > 0
            && run[Column.Cracks][step] < run[Column.Cracks][step - 1];
        bool AllBroken(int step) => run[Column.DamageMin][step] > Widening.BrokenDamage;
        int shown = run.StepsWhere(step => Falls(step) || AllBroken(step)).FirstOrDefault(run.Steps);
        if (run.History.Number(CrackLog.WideningStep) is double recorded && recorded <= shown)
        {
            return new StoredWidening(run, run.History.Numbers(CrackLog.WideningLoad)[0], (int)recorded);
        }

        return shown < run.Steps ? new StoredWidening(run, run.Load[shown], shown) : null;
    }

    /// <summary>A load in words, as a strain too if the run has units.</summary>
    public static string At(StoredRun run, double load) =>
        run.History.Number("units/strain") is double strain
            ? $"a strain of {Number(100 * strain * load, 4)} % (load {Number(load, 4)})"
            : $"load {Number(load, 4)}";

    /// <summary>The keys that make bands narrower beside the shear-lag length.</summary>
    public static string Remedy(StoredRun run) =>
        run.History.Number("units/strain") is null
            ? "lower model.ell, or raise a finite model.lambda"
            : "raise specimen.strength or lower specimen.toughness (ell goes as toughness over strength squared), "
                + "or soften the bonding layer (specimen.layer_stiffness or layer_shear_modulus)";

    public string Warning()
    {
        string what = FailsEverywhere
            ? $"the whole film fails from {Where}, with no distinct crack"
            : $"cracks widen or merge into bands from {Where}";
        string action = FailsEverywhere ? "To get cracks," : "End loading.path before that, or";
        return $"{what}. From there on, the count, density, spacing and length of cracks mean nothing. "
            + $"{Extent()}{Cause()} {action} {Remedy(Run)}.";
    }

    private string Extent()
    {
        if (Run[Column.BrokenShare] is not [.., > 0 and var share])
        {
            return "";
        }

        string extent = $"By the last step {Number(100 * share, 3)} % of the film is broken";
        int[] failed = Run.StepsWhere(step => Run[Column.DamageMin][step] > Widening.BrokenDamage);
        return failed is [var first, ..] && !FailsEverywhere
            ? $"{extent}: the whole film fails by {At(Run, Run.Load[first])}. "
            : $"{extent}. ";
    }

    private string Cause()
    {
        double? ratio = Run.History.Number(CrackLog.LengthRatio);
        string cause = ratio switch
        {
            null => "The bands of damage are too wide beside the shear-lag length.",
            0 => "The bands of damage are too wide beside the film's length.",
            _ =>
                $"At such loads the bands of damage are too wide beside the shear-lag length: ell / lambda = {Number(ratio, 3)}.",
        };
        return Run.History.Number(CrackLog.ResidualStiffness) > 0
            ? $"{cause} A residual_stiffness widens them too, as a crack then carries stress."
            : cause;
    }
}
