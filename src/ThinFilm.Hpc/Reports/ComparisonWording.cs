using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Findings;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Reports;

/// <summary>The reason for a crosscheck's verdict, in a sentence.</summary>
internal static class ComparisonWording
{
    public static string Label(NamedRun run) => $"{run.Solver} (tolerance {Number(run.Tolerance)})";

    public static string Reason(ComparedRun? compared)
    {
        if (compared is null)
        {
            return "The runs have saved nothing to compare.";
        }

        string name = Label(compared.Run);
        var finding = compared.Finding;
        return finding.Step is int step ? Difference(finding, name, step) : Agreement(finding, name);
    }

    private static string Agreement(Comparison finding, string name)
    {
        if (finding.Parting == Parting.NoneSoFar)
        {
            return $"The runs are incomplete; {name} agrees with the reference on the "
                + $"{Count(finding.SharedSteps, "step")} that both saved.";
        }

        string last = Number(finding.Reference.Load[finding.SharedSteps - 1]);
        return $"{name} agrees with exact Newton at every load, to the last at {last}: "
            + $"their damage differs nowhere by more than {Comparison.SameDamage}.";
    }

    private static string Difference(Comparison finding, string name, int step)
    {
        string load = Number(finding.Load);
        return finding.Parting switch
        {
            Parting.MirrorImage => $"From load {load} {name} follows the mirror image of the reference: "
                + "two equally valid paths, and no artefact.",
            Parting.StaysUnstable => Delay(finding, name, step),
            Parting.Localizes => Localization(finding, name, step),
            Parting.OtherStableState => $"At load {load} {name} and exact Newton reach different stable states, "
                + $"of modes {finding.Trial.Mode(step)} and {finding.Reference.Mode(step)}: two equally valid paths.",
            _ => $"At load {load} {name} drifts from the reference with no change of branch to explain it "
                + $"(its residual is {Number(finding.Trial[Column.Residual][step], 2)}): "
                + "try a tighter tolerance or a shorter loading.step.",
        };
    }

    private static string Delay(Comparison finding, string name, int step)
    {
        string since = Number(finding.Reference.Load[finding.UnstableSince(step)]);
        string until = finding.StableAgainAfter(step) is int later
            ? $"until load {Number(finding.Trial.Load[later])}"
            : "to the end";
        return $"Exact Newton leaves an unstable state at load {since} for mode {finding.Reference.Mode(step)}, "
            + $"but {name} stays on unstable states {until}: its transition comes late.";
    }

    private static string Localization(Comparison finding, string name, int step)
    {
        var reference = finding.Reference;
        string state = reference.IsUniform(step) ? "homogeneous state" : "state";
        string certainty = reference.IsProved(step) ? "proved stable" : "stable by search";
        return $"At load {Number(finding.Load)} {name} localises damage in mode {finding.Trial.Mode(step)}, "
            + $"while exact Newton stays on a {state} that is {certainty} "
            + $"(least admissible eigenvalue {Number(reference.Admissible[step], 3)}): the solver made this crack.";
    }
}
