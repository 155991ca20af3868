using ThinFilm.Hpc.Archive;

namespace ThinFilm.Hpc.Studies;

/// <summary>`export`: ParaView files beside stored histories.</summary>
internal static class ExportStudy
{
    /// <summary>Returns the files written: one, or one for each run of a crosscheck.</summary>
    public static List<string> Execute(string path)
    {
        using var directory = ResultDirectory.OpenExisting(path);
        using var history = History.Open(directory.PathOf(History.FileName));
        if (history.Command == "crosscheck")
        {
            return
            [
                .. history
                    .Text("runs")
                    .Split(' ')
                    .Where(directory.IsInside)
                    .Select(directory.PathOf)
                    .Where(ResultDirectory.HoldsResult)
                    .SelectMany(Execute),
            ];
        }

        Xdmf.Write(
            directory,
            history.Rows("fields/alpha") > 0
                ? history
                : throw new InputException(
                    $"{path}: this result of `{history.Command}` holds no fields{(history.Command == "sweep" ? "; export the directory of one case" : "")}"
                )
        );
        return [directory.PathOf(Xdmf.FileName)];
    }
}
