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

    private int[] Unstable => run.StepsWhere(run.IsUnstable);

    private int[] Unproved => run.StepsWhere(step => run.Verdicts[step] == Verdict.Stable && run["proved"][step] == 0);

    public JsonObject Summary()
    {
        JsonNode? Final(string column) => run.Steps == 0 ? null : Json(run[column][^1]);
        var summary = new JsonObject
        {
            ["steps"] = run.Steps,
            ["first_bifurcation_load"] = Json(run.FirstBifurcation),
            ["first_instability_load"] = Json(run.FirstInstability),
            ["jumps"] = Json(run.Jumps().Select(jump =>
                new JsonObject { ["load"] = jump.Load, ["from_mode"] = jump.FromMode, ["to_mode"] = jump.ToMode, ["kind"] = jump.Kind })),
            ["regime"] = Regime(),
            ["kicks"] = (int)run["kicks"].Sum(),
            ["unstable_steps"] = Unstable.Length,
            ["unproved_steps"] = Unproved.Length,
            ["stalled_steps"] = run.Stalled.Length,
            ["final_load"] = Final("load"),
            ["final_energy"] = Final("energy"),
            ["final_damage_max"] = Final("damage_max"),
            ["final_damage_spread"] = run.Steps == 0 ? null : run["damage_max"][^1] - run["damage_min"][^1],
            ["final_mode"] = Final("mode"),
        };
        cracking.AddTo(summary);
        return summary;
    }

    public IEnumerable<string> Sentences() => run.Steps == 0 ? ["No step was saved."] : [Story(), .. Thresholds(), Stability(), .. cracking.Sentences()];

    public IEnumerable<string> Warnings() => Stalls().Concat(cracking.Warnings()).Prepend(run.History.Text(CrackWatch.Attribute)).Where(warning => warning != "");

    public IEnumerable<string> Stalls()
    {
        if (run.Stalled is [var first, ..] stalled)
        {
            yield return $"{Count(stalled.Length, "step")} stalled short of the tolerance, the first at load {Number(run.Load[first])}, with residuals up to "
                + $"{Number(stalled.Max(step => run["residual"][step]), 2)}. They are not equilibria, and are marked converged = false.";
        }
    }

    public void Draw(Page page)
    {
        if (run.Steps > 0)
        {
            new RunFigures(run).Draw(page);
        }
    }

    private string Regime() =>
        Unstable.Length > 0 ? "unstable"
        : run["cracks"].Any(cracks => cracks > 0) ? "cracked"
        : run.StepsWhere(step => !run.IsUniform(step)).Length > 0 ? "uneven"
        : run.FirstBifurcation is null ? "homogeneous" : "homogeneous past a bifurcation";

    private string Story()
    {
        string range = $"{Count(run.Steps, "step")}, up to load {Number(run.Load.Max())}";
        if (run.StepsWhere(step => !run.IsUniform(step)).Length == 0)
        {
            return $"The film stays homogeneous through {range}.";
        }

        var jumps = run.Jumps();
        string end = cracking.Ending();
        return jumps.Count == 0 ? $"Damage grows without a jump through {range}. {end}"
            : jumps.Count > MostJumpsInWords || run.Dimension == 2 ? $"In {range}, the film jumps {Count(jumps.Count, "time")}, first at load {Number(jumps[0].Load)}. {end}"
            : $"In {range}, the damage mode goes {jumps[0].FromMode}{string.Concat(jumps.Select(jump => $" → {jump.ToMode} at {Number(jump.Load)}"))}. {end}";
    }

    private IEnumerable<string> Thresholds()
    {
        if (run.History.Number("thresholds/damage_onset_load") is > 1e-3 and var onset && onset > run.Load[0])
        {
            yield return $"Damage starts to grow at load {Number(onset)}.";
        }

        if (run.FirstBifurcation is double bifurcation && !(Math.Abs(bifurcation - (run.FirstInstability ?? double.NaN)) < 1e-6))
        {
            yield return $"The evolution is unique up to load {Number(bifurcation)}, where other paths first branch off.";
        }

        if (run.FirstInstability is double instability)
        {
            yield return $"Stability is first lost at load {Number(instability)}.";
        }
    }

    private string Stability() =>
        run.Verdicts[0] is null ? "Stability was not examined, as stability.spectra is false."
        : Unstable is [var first, .., var last] ? $"{Unstable.Length} saved states are UNSTABLE, between loads {Number(run.Load[first])} and {Number(run.Load[last])}: they would not be observed."
        : Unstable is [var only] ? $"The state saved at load {Number(run.Load[only])} is UNSTABLE: it would not be observed."
        : run.Stalled.Length > 0 ? "No saved state was found unstable, but those that stalled are not equilibria, so nothing is proved of them."
        : Unproved is [var earliest, ..] ? $"Every saved state is stable. For {Unproved.Length} of them, the first at load {Number(run.Load[earliest])}, that verdict rests on a search, not on a proof."
        : run.Verdicts.All(verdict => verdict == Verdict.Unique) ? "Every saved state is proved stable, with a unique continuation."
        : "Every saved state is proved stable.";
}
