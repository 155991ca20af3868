namespace ThinFilm.Hpc.Archive;

/// <summary>Brings the history of a run in format version 1 up to date, before steps are added to it.</summary>
internal static class Migration
{
    private static readonly string[] AddedColumns = ["work", "released_energy", "substeps", "broken_share"];

    /// <summary>
    /// Gives the old steps an empty value in each new column, so that rows stay aligned. It adds only what is missing, so
    /// it is safe to repeat after a kill.
    /// </summary>
    /// <param name="read">A stored dataset's numbers, or none.</param>
    public static Frame PadOldSteps(Func<string, double[]> read, string[] reactions)
    {
        var frame = new Frame();
        int steps = read("steps/step").Length;
        foreach (string column in AddedColumns.Concat(reactions))
        {
            for (int row = read($"steps/{column}").Length; row < steps; row++)
            {
                frame.Add($"steps/{column}", (double?)null);
            }
        }

        return frame;
    }
}
