using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Findings;
using ThinFilm.Hpc.Reports;

namespace ThinFilm.Hpc.Studies;

/// <summary>`report`: makes everything that derives from a stored history again, and recovers what a killed job had saved.</summary>
internal static class ReportStudy
{
    public static Outcome Execute(string path, IReadOnlyList<Overlay> overlays)
    {
        using var directory = ResultDirectory.OpenExisting(path);
        using (var history = History.Open(directory.PathOf(History.FileName)))
        {
            if (history.Command == "run")
            {
                StepTable.Rewrite(directory, history);
            }
            else if (
                history.Command == "sweep"
                && history.Text("result_columns") == ""
                && history.Texts("cases/directory") is [_, ..] cases
            )
            {
                using var writer = new HistoryWriter(directory, history);
                writer.Append(
                    SweepIndex.Gather(directory, cases, history.Texts("cases/case_id"), new Dictionary<int, string>())
                );
            }
        }

        return Publisher.Publish(directory, withReport: true, overlays);
    }
}
