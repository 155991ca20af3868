using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Hpc.Archive;

internal enum Status
{
    Complete,
    Stopped,
    Failed,

    /// <summary>Only in the copy from which a running job is reported.</summary>
    Running,
}

/// <summary>Reads a stored result; docs/results.md describes the format.</summary>
internal sealed class History : IDisposable
{
    public const string FileName = "history.h5";
    public const string SummaryName = "summary.json";
    public const int FormatVersion = 3;

    private readonly string path;
    private readonly Hdf5File file;
    private readonly Dictionary<string, int?> integers = [];

    private History(string path)
    {
        this.path = path;
        file = Reading(() => Hdf5File.Open(path));
    }

    public string Command => Text("command");

    /// <summary>The resolved case, as TOML.</summary>
    public string Case => Text("case");

    public Status Status =>
        Enum.TryParse(Text("status"), ignoreCase: true, out Status status) ? status : Status.Stopped;

    /// <summary>Why the work failed or stopped.</summary>
    public string Reason => Text("reason");

    /// <summary>What every history starts with. Until a closing frame says otherwise, it counts as stopped.</summary>
    public static Frame Header(
        string command,
        string name,
        string resolvedCase,
        IReadOnlyDictionary<string, string> libraryVersions
    )
    {
        var frame = Closing(Status.Stopped, "the job was ended before it could finish")
            .Set("format_version", FormatVersion)
            .Set("command", command)
            .Set("name", name)
            .Set("case", resolvedCase)
            .Set("thinfilm_version", typeof(History).Assembly.GetName().Version!.ToString(3))
            .Set("hdf5_version", Hdf5File.LibraryVersion);
        return libraryVersions.Aggregate(frame, (header, library) =>
            header.Set($"{library.Key}_version", library.Value)
        );
    }

    public static Frame Closing(Status status, string reason = "") =>
        new Frame().Set("status", Names.Of(status)).Set("reason", reason);

    public static History? OpenIfPresent(ResultDirectory directory) =>
        File.Exists(directory.PathOf(FileName)) ? Open(directory.PathOf(FileName)) : null;

    public static History Open(string path)
    {
        var history = File.Exists(path)
            ? new History(path)
            : throw new InputException($"{path}: no such file, so there is no stored result here");
        int? version = history.Integer("format_version");
        if (version is >= 1 and <= FormatVersion)
        {
            return history;
        }

        history.Dispose();
        throw version is int stored
            ? TooNew(path, stored)
            : new InputException($"{path}: not a thinfilm history, as it has no format_version");
    }

    /// <summary>Throws if a journal's frame is the header of a later version, whose frames might be misread.</summary>
    public static void RefuseNewer(string path, Frame frame)
    {
        if (
            frame.Entries.Find(entry => entry.Path == "format_version") is
            { Numbers: [> FormatVersion and var version] }
        )
        {
            throw TooNew(path, (int)version);
        }
    }

    /// <summary>Kept once read, since some are asked for at every node or step.</summary>
    public int? Integer(string attribute) =>
        integers.TryGetValue(attribute, out int? known)
            ? known
            : integers[attribute] = Reading(() => file.IntegerAttribute(attribute));

    /// <summary>Empty if the attribute is absent.</summary>
    public string Text(string attribute) => Reading(() => file.TextAttribute(attribute)) ?? "";

    public int Rows(string dataset) => Read(dataset, found => found.Rows, 0);

    /// <summary>Empty if the dataset is absent.</summary>
    public double[] Numbers(string dataset) => Read(dataset, found => found.Read(), []);

    /// <summary>The one number of a dataset; null if it is absent or NaN.</summary>
    public double? Number(string dataset) => Numbers(dataset) is [var value, ..] && !double.IsNaN(value) ? value : null;

    public string[] Texts(string dataset) => Read(dataset, found => found.ReadText(), []);

    public double[] Row(string dataset, int row) => Reading(() => file.Dataset(dataset).ReadRow(row));

    public void Dispose() => file.Dispose();

    private static InputException TooNew(string path, int version) =>
        new(
            $"{path}: its format_version is {version}, and this program reads up to {FormatVersion}; use a newer thinfilm"
        );

    private T Read<T>(string dataset, Func<Hdf5Dataset, T> read, T absent) =>
        Reading(() => file.Contains(dataset) ? read(file.Dataset(dataset)) : absent);

    private T Reading<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (IOException error)
        {
            throw new InputException(
                $"{path}: cannot be read; it is truncated or damaged ({error.Message}). Restore it from a copy, or run the case again."
            );
        }
    }
}
