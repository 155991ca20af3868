using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Reports;

namespace ThinFilm.Hpc.Studies;

/// <summary>`report`: makes everything that derives from a stored history again, and recovers what a killed job had saved.</summary>
internal static class ReportStudy
{
    public static Outcome Execute(string path, IReadOnlyList<Overlay> overlays)
    {
        using var directory = ResultDirectory.HoldsResult(path)
            ? ResultDirectory.Open(path, ExistingResult.Resume)
            : throw new InputException($"{path}: holds no result; give the directory that a command wrote with --out");
        var outcome = Publisher.Publish(directory, withReport: true, overlays);
        using var history = History.OpenIfPresent(directory)!;
        if (history.Command == "run")
        {
            StepTable.Rewrite(directory, history);
        }

        return outcome;
    }
}
