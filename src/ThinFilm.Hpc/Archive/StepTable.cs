using System.Text;
using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Hpc.Archive;

/// <summary>steps.csv: the datasets under /steps, a row a step. A row is added as soon as its step is saved.</summary>
internal sealed class StepTable : IDisposable
{
    public const string FileName = "steps.csv";

    private readonly FileStream file;
    private readonly Dictionary<string, int> placeOf;

    /// <summary>Starts from the steps of the history, if there is one.</summary>
    public StepTable(ResultDirectory directory, History? history, Column<StepRecord>[] columns)
    {
        placeOf = columns.Index().ToDictionary(column => column.Item.Path, column => column.Index);
        directory.Replace(FileName, draft => Write(draft, history, columns), durable: false);
        file = new FileStream(
            directory.PathOf(FileName),
            FileMode.Append,
            FileAccess.Write,
            FileShare.Read,
            bufferSize: 0
        );
    }

    public static void Rewrite(ResultDirectory directory, History history)
    {
        var columns = Column.All(ReactionLog.GroupsOf(history));
        directory.Replace(FileName, draft => Write(draft, history, columns), durable: false);
    }

    /// <summary>Takes the row from the frame that was saved, so that the table cannot differ from the history.</summary>
    public void Append(Frame step)
    {
        string[] cells = new string[placeOf.Count];
        foreach (var entry in step.Entries)
        {
            if (placeOf.TryGetValue(entry.Path, out int place))
            {
                cells[place] = CellOf(entry);
            }
        }

        file.Write(Encoding.UTF8.GetBytes(Csv.Line(cells)));
    }

    public void Dispose() => file.Dispose();

    private static void Write(string path, History? history, Column<StepRecord>[] columns)
    {
        using var writer = new StreamWriter(path);
        writer.Write(Csv.Line(columns.Select(column => column.Name)));
        if (history is null)
        {
            return;
        }

        var cells = Array.ConvertAll(columns, column => CellsOf(history, column));
        int rows = history.Rows(Column.Step.Path);
        for (int row = 0; row < rows; row++)
        {
            writer.Write(Csv.Line(cells.Select(cell => cell(row))));
        }
    }

    private static string CellOf(Entry entry) =>
        entry.Type == StoredType.Text ? Csv.Cell(entry.Text) : Csv.Cell(entry.Numbers[0], entry.Type);

    /// <summary>The cell in each row; empty where an older history lacks the column.</summary>
    private static Func<int, string> CellsOf(History history, Column<StepRecord> column)
    {
        if (column.Type == StoredType.Text)
        {
            string[] texts = history.Texts(column.Path);
            return row => row < texts.Length ? Csv.Cell(texts[row]) : "";
        }

        double[] numbers = history.Numbers(column.Path);
        return row => row < numbers.Length ? Csv.Cell(numbers[row], column.Type) : "";
    }
}
