using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Hpc.Archive;

/// <summary>
/// Adds frames to a directory's history. They go to a journal first, and Settle folds that into a new history.h5, which
/// replaces the old one by a rename. So a history.h5 is always whole and closed, whenever the process dies.
/// </summary>
internal sealed class HistoryWriter : IDisposable
{
    public const string JournalName = "history.journal";

    private const string FrameCount = "frames";

    private readonly Journal journal;
    private int next;

    /// <param name="stored">The directory's settled history, to go on from, if it has one.</param>
    public HistoryWriter(ResultDirectory directory, History? stored)
    {
        next = stored?.Integer(FrameCount) ?? 0;
        journal = new Journal(directory.Claim(JournalName));
    }

    /// <summary>Folds the journal, if there is one, into the history. It is safe to interrupt and to repeat.</summary>
    public static void Settle(ResultDirectory directory)
    {
        string journalPath = directory.PathOf(JournalName);
        if (!File.Exists(journalPath))
        {
            return;
        }

        if (Journal.Read(journalPath).Any())
        {
            // Refuses a damaged or newer history before anything is built on it.
            History.OpenIfPresent(directory)?.Dispose();
            directory.Replace(History.FileName, draft => Fold(journalPath, directory.PathOf(History.FileName), draft));
        }

        File.Delete(journalPath);
    }

    public void Append(Frame frame)
    {
        journal.Append(next, frame);
        next++;
    }

    public void Dispose() => journal.Dispose();

    private static void Fold(string journalPath, string current, string draft)
    {
        bool extending = File.Exists(current);
        if (extending)
        {
            File.Copy(current, draft, overwrite: true);
        }

        using var file = extending ? Hdf5File.Open(draft, writable: true) : Hdf5File.Create(draft);
        int count = file.IntegerAttribute(FrameCount) ?? 0;
        var sink = new FrameSink(file);
        foreach (var (number, frame) in Journal.Read(journalPath))
        {
            if (number == count)
            {
                sink.Apply(frame);
                count++;
            }
        }

        file.EnsureGroup("kicks");
        file.SetAttribute(FrameCount, count);
        sink.Finish();
    }
}
