using ThinFilm.Hpc.Archive;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>From the least worrying to the most.</summary>
internal enum CrosscheckVerdict
{
    Agree,
    Inconclusive,
    DelayedTransition,
    SpuriousLocalization,
}

/// <summary>Where a solver on trial parts from the reference, and why.</summary>
/// <param name="Step">The first step at which the two differ.</param>
internal sealed record Comparison(CrosscheckVerdict Verdict, int? Step, string Reason)
{
    /// <summary>Two states are the same if their damage differs nowhere by more than this.</summary>
    public const double SameDamage = 0.01;

    public static Comparison Of(StoredRun reference, StoredRun trial, string name)
    {
        int steps = Math.Min(reference.Steps, trial.Steps);
        int? mirroredFrom = null;
        for (int step = 0; step < steps; step++)
        {
            (double[] exact, double[] tried) = (reference.Damage(step), trial.Damage(step));
            if (!Same(exact, tried))
            {
                if (!reference.MirrorImages(tried).Any(image => Same(exact, image)))
                {
                    return Explain(reference, trial, name, step);
                }

                mirroredFrom ??= step;
            }
        }

        string upTo = steps == 0 ? "" : Number(reference.Load[steps - 1]);
        return mirroredFrom is int first
                ? new(
                    CrosscheckVerdict.Inconclusive,
                    first,
                    $"From load {Number(reference.Load[first])} {name} follows the mirror image of the reference: two equally valid paths, and no artefact."
                )
            : reference.History.Status != Status.Complete || trial.History.Status != Status.Complete
                ? new(
                    CrosscheckVerdict.Inconclusive,
                    null,
                    $"The runs are incomplete; {name} agrees with the reference on the {Count(steps, "step")} that both saved."
                )
            : new(
                CrosscheckVerdict.Agree,
                null,
                $"{name} agrees with exact Newton at every load, to the last at {upTo}: their damage differs nowhere by more than {SameDamage}."
            );
    }

    private static bool Same(double[] a, double[] b) =>
        a.Zip(b).All(pair => Math.Abs(pair.First - pair.Second) <= SameDamage);

    private static Comparison Explain(StoredRun reference, StoredRun trial, string name, int step)
    {
        string load = Number(reference.Load[step]);
        bool Jumped(int at) => reference[Column.Kicks][at] > 0 || reference[Column.Snapped][at] > 0;
        int unstableFrom = step;
        while (unstableFrom > 0 && trial.IsUnstable(unstableFrom - 1))
        {
            unstableFrom--;
        }

        // After a gentle transition the two may take a few steps to differ visibly.
        if (trial.IsUnstable(step) && Enumerable.Range(unstableFrom, step - unstableFrom + 1).Any(Jumped))
        {
            string leaves = trial.StepsWhere(at => at > step && !trial.IsUnstable(at)) is [var later, ..]
                ? $"until load {Number(trial.Load[later])}"
                : "to the end";
            return new(
                CrosscheckVerdict.DelayedTransition,
                step,
                $"Exact Newton leaves an unstable state at load {Number(reference.Load[unstableFrom])} for mode {reference.Mode(step)}, but {name} stays on unstable states {leaves}: its transition comes late."
            );
        }

        bool moreLocalized =
            trial[Column.DamageGradientNorm][step] > reference[Column.DamageGradientNorm][step]
            && trial[Column.DamageMax][step] > reference[Column.DamageMax][step];
        bool branched =
            reference.Verdicts.Take(step + 1).Contains(Stability.Verdict.Stable)
            || trial[Column.Snapped][step] > 0
            || trial[Column.Cracks][step] > reference[Column.Cracks][step];
        if (!Jumped(step) && !reference.IsUnstable(step) && moreLocalized && branched)
        {
            string certainty = reference[Column.Proved][step] > 0 ? "proved stable" : "stable by search";
            return new(
                CrosscheckVerdict.SpuriousLocalization,
                step,
                $"At load {load} {name} localises damage in mode {trial.Mode(step)}, while exact Newton stays on a {(reference.IsUniform(step) ? "homogeneous " : "")}state that is {certainty} "
                    + $"(least admissible eigenvalue {Number(reference.Admissible[step], 3)}): the solver made this crack."
            );
        }

        bool reliable = trial[Column.Converged][step] > 0 && !trial.IsUnstable(step) && !reference.IsUnstable(step);
        return new(
            CrosscheckVerdict.Inconclusive,
            step,
            reliable && (Jumped(step) || trial[Column.Snapped][step] > 0)
                ? $"At load {load} {name} and exact Newton reach different stable states, of modes {trial.Mode(step)} and {reference.Mode(step)}: two equally valid paths."
                : $"At load {load} {name} drifts from the reference with no change of branch to explain it (its residual is {Number(trial[Column.Residual][step], 2)}): try a tighter tolerance or a shorter loading.step."
        );
    }
}
