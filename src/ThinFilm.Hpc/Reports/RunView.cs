using System.Text.Json.Nodes;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Reports.Drawing;
using ThinFilm.Hpc.Stability;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>The summary and verdict of an evolution.</summary>
internal sealed class RunView(StoredRun run) : IResultView
{
    private const int MostJumpsInWords = 12;

    private readonly Cracking cracking = new(run);
    private readonly EnergyLedger ledger = new(run);
    private readonly List<Jump> jumps = run.Jumps();

    private int[] Unstable => run.StepsWhere(run.IsUnstable);

    private int[] Unproved => run.StepsWhere(step => run[Column.Proved][step] == 0);

    private bool StaysHomogeneous => jumps.Count == 0 && run.StepsWhere(step => !run.IsUniform(step)).Length == 0;

    private bool IsExamined => run.Verdicts.Any(verdict => verdict is not null);

    public JsonObject Summary()
    {
        JsonNode? Final(NumberColumn<StepRecord> column) => run.Steps == 0 ? null : Json(run[column][^1]);
        var summary = new JsonObject
        {
            ["steps"] = run.Steps,
            ["first_bifurcation_load"] = Json(run.FirstBifurcation),
            ["first_instability_load"] = Json(run.FirstInstability),
            ["jumps"] = Json(jumps.Select(Describe)),
            ["ledger_error"] = Json(ledger.Error),
            ["regime"] = Regime(),
            ["kicks"] = (int)run[Column.Kicks].Sum(),
            ["unstable_steps"] = IsExamined || run.Steps == 0 ? Unstable.Length : null,
            ["unproved_steps"] = Unproved.Length,
            ["stalled_steps"] = run.Stalled.Length,
            ["final_load"] = Final(Column.Load),
            ["final_energy"] = Final(Column.Energy),
            ["final_damage_max"] = Final(Column.DamageMax),
            ["final_damage_spread"] = run.Steps == 0 ? null : run[Column.DamageMax][^1] - run[Column.DamageMin][^1],
            ["final_mode"] = Final(Column.Mode),
        };
        cracking.AddTo(summary);
        return summary;
    }

    public IEnumerable<string> Sentences() =>
        run.Steps == 0 ? ["No step was saved."] : [Story(), .. Thresholds(), .. Stability(), .. cracking.Sentences()];

    public IEnumerable<string> Warnings() =>
        Stalls()
            .Concat(cracking.Warnings())
            .Concat(ledger.Warnings())
            .Prepend(run.History.Text(CrackWatch.Attribute))
            .Where(warning => warning != "");

    public IEnumerable<string> Stalls()
    {
        if (run.Stalled is [var first, ..] stalled)
        {
            yield return $"{Count(stalled.Length, "step")} stalled short of the tolerance, the first at load {Number(run.Load[first])}, with residuals up to "
                + $"{Number(stalled.Max(step => run[Column.Residual][step]), 2)}. They are not equilibria, and are marked converged = false.";
        }
    }

    public void Draw(Page page)
    {
        if (run.Steps > 0)
        {
            new RunFigures(run).Draw(page);
        }
    }

    private static JsonObject Describe(Jump jump) =>
        new()
        {
            ["load"] = jump.Load,
            ["from_mode"] = jump.FromMode,
            ["to_mode"] = jump.ToMode,
            ["kind"] = jump.Kind,
            ["located_load"] = Json(jump.LocatedLoad),
            ["released_energy"] = Json(jump.Released),
        };

    private string Regime() =>
        Unstable.Length > 0 ? "unstable"
        : cracking.FailsEverywhere ? "failed everywhere"
        : run.FirstCrack is not null ? "cracked"
        : !StaysHomogeneous ? "uneven"
        : run.FirstBifurcation is null ? "homogeneous"
        : "homogeneous past a bifurcation";

    private string Story()
    {
        string range = $"{Count(run.Steps, "step")}, up to load {Number(run.Load.Max())}";
        if (StaysHomogeneous)
        {
            return $"The film stays homogeneous through {range}.{(cracking.FailsEverywhere ? $" {cracking.Ending()}" : "")}";
        }

        static string At(Jump jump) => Number(jump.LocatedLoad ?? jump.Load);
        var sudden = jumps.FindAll(jump => jump.Kind != JumpLog.Smooth);
        if (sudden.Count == 0)
        {
            return $"Damage grows without a jump through {range}. {cracking.Ending()}";
        }

        if (jumps.Count > MostJumpsInWords || run.Dimension == 2)
        {
            return $"In {range}, the film jumps {Count(sudden.Count, "time")}, first at load {At(sudden[0])}. {cracking.Ending()}";
        }

        string modes = string.Concat(jumps.Select(jump => $" → {jump.ToMode} at {At(jump)}"));
        return $"In {range}, the damage mode goes {jumps[0].FromMode}{modes}. {cracking.Ending()}";
    }

    private IEnumerable<string> Thresholds()
    {
        if (run.History.Number("thresholds/damage_onset_load") is > 1e-3 and var onset && onset > run.Load[0])
        {
            yield return $"Damage starts to grow at load {Number(onset)}.";
        }

        if (
            run.FirstBifurcation is double bifurcation
            && !(Math.Abs(bifurcation - (run.FirstInstability ?? double.NaN)) < 1e-5)
        )
        {
            yield return $"The evolution is unique up to load {Number(bifurcation)}, where other paths first branch off.";
        }

        if (run.FirstInstability is double instability)
        {
            yield return $"Stability is first lost at load {Number(instability)}.";
        }

        double? stop = run.History.Text("stop_at") switch
        {
            "bifurcation" => run.FirstBifurcation,
            "instability" => run.FirstInstability,
            "crack" => run.History.Number("thresholds/first_crack_load"),
            _ => null,
        };
        if (stop is not null)
        {
            yield return $"The run ends at its first {run.History.Text("stop_at")}, as loading.stop_at asks.";
        }
    }

    private IEnumerable<string> Stability()
    {
        yield return SavedStates();
        if (IsExamined && (!run.IsAdaptive || run.OldSteps > 0))
        {
            yield return run.IsAdaptive
                ? $"The first {Count(run.OldSteps, "step")} had no sub-steps, so what happens between them was not examined."
                : "The steps were fixed, so what happens between them was not examined.";
        }
    }

    private string SavedStates()
    {
        if (!IsExamined)
        {
            return "Stability was not examined, as stability.spectra is false.";
        }

        int[] falling = Unstable.Except(Unproved).ToArray();
        if (falling is [var first, ..])
        {
            return falling.Length == 1
                ? $"The state saved at load {Number(run.Load[first])} is UNSTABLE: it would not be observed."
                : $"{falling.Length} saved states are UNSTABLE, between loads {Number(run.Load[first])} and {Number(run.Load[falling[^1]])}: they would not be observed.";
        }

        if (run.Stalled.Length > 0)
        {
            return "No saved state was proved unstable, but those that stalled are not equilibria, so nothing is proved of them.";
        }

        if (Unproved is [var earliest, ..])
        {
            return $"The stability of {Count(Unproved.Length, "saved state")}, the first at load {Number(run.Load[earliest])}, is not proved: "
                + "the verdict rests on a search, or on an eigenvalue within its own error of zero. The others are proved stable.";
        }

        // After a jump the path is one of several, such as its mirror image, however firm each state on it is.
        bool isUnique =
            run.IsAdaptive && run.FirstBifurcation is null && run.Verdicts.All(verdict => verdict == Verdict.Unique);
        return isUnique
            ? "Every saved state is proved stable, with a unique continuation."
            : "Every saved state is proved stable.";
    }
}
