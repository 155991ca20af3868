using System.Text;
using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Hpc.Archive;

/// <summary>steps.csv: the datasets under /steps, a row a step. A row is added as soon as its step is saved.</summary>
internal sealed class StepTable : IDisposable
{
    public const string FileName = "steps.csv";

    private const string Group = "steps/";

    private static readonly (string Name, StoredType Type)[] Columns =
    [
        ("step", StoredType.Integer),
        ("load", StoredType.Real),
        ("energy", StoredType.Real),
        ("stress", StoredType.Real),
        ("damage_max", StoredType.Real),
        ("damage_gradient_norm", StoredType.Real),
        ("mode", StoredType.Integer),
        ("cracks", StoredType.Integer),
        ("iterations", StoredType.Integer),
        ("residual", StoredType.Real),
        ("kicks", StoredType.Integer),
        ("bifurcation_eigenvalue", StoredType.Real),
        ("negative_modes", StoredType.Real),
        ("cone_eigenvalue", StoredType.Real),
        ("cone_lower_bound", StoredType.Real),
        ("verdict", StoredType.Text),
        ("proved", StoredType.Flag),
        ("converged", StoredType.Flag),
        ("snapped", StoredType.Flag),
        ("damage_min", StoredType.Real),
        ("dissipated_energy", StoredType.Real),
        ("homogeneous_energy", StoredType.Real),
        ("crack_length", StoredType.Real),
        ("crack_density", StoredType.Real),
        ("strain", StoredType.Real),
        ("stress_pa", StoredType.Real),
        ("energy_si", StoredType.Real),
        ("crack_density_per_m", StoredType.Real),
        ("crack_spacing_m", StoredType.Real),
        ("work", StoredType.Real),
        ("released_energy", StoredType.Real),
        ("substeps", StoredType.Real),
        ("broken_share", StoredType.Real),
    ];

    private readonly FileStream file;
    private readonly (string Name, StoredType Type)[] columns;

    /// <summary>Starts from the steps of the history, if there is one.</summary>
    /// <param name="reactions">The names of the columns of reactions.</param>
    public StepTable(ResultDirectory directory, History? history, string[] reactions)
    {
        columns = ColumnsWith(reactions);
        directory.Replace(FileName, draft => Write(draft, history, columns), durable: false);
        file = new FileStream(
            directory.PathOf(FileName),
            FileMode.Append,
            FileAccess.Write,
            FileShare.Read,
            bufferSize: 0
        );
    }

    public static void Rewrite(ResultDirectory directory, History history) =>
        directory.Replace(
            FileName,
            draft => Write(draft, history, ColumnsWith(ReactionLog.ColumnsOf(history))),
            durable: false
        );

    public void Append(Frame step)
    {
        var entries = step
            .Entries.Where(entry => entry.Path.StartsWith(Group, StringComparison.Ordinal))
            .ToDictionary(entry => entry.Path[Group.Length..]);
        var cells = columns.Select(column =>
            entries.GetValueOrDefault(column.Name) switch
            {
                null => "",
                { Type: StoredType.Text } entry => entry.Text,
                var entry => Csv.Cell(entry.Numbers[0], column.Type),
            }
        );
        file.Write(Encoding.UTF8.GetBytes(Csv.Line(cells)));
    }

    public void Dispose() => file.Dispose();

    private static (string Name, StoredType Type)[] ColumnsWith(string[] reactions) =>
        [.. Columns, .. reactions.Select(name => (name, StoredType.Real))];

    private static void Write(string path, History? history, (string Name, StoredType Type)[] columns)
    {
        using var writer = new StreamWriter(path);
        writer.Write(Csv.Line(columns.Select(column => column.Name)));
        var cells = history is null
            ? []
            : Array.ConvertAll(columns, column => CellsOf(history, column.Name, column.Type));
        for (int row = 0, rows = history?.Rows("steps/step") ?? 0; row < rows; row++)
        {
            writer.Write(Csv.Line(cells.Select(cell => cell(row))));
        }
    }

    private static Func<int, string> CellsOf(History history, string column, StoredType type)
    {
        string[] texts = type == StoredType.Text ? history.Texts(Group + column) : [];
        double[] numbers = type == StoredType.Text ? [] : history.Numbers(Group + column);
        return row =>
            row < texts.Length ? Csv.Cell(texts[row])
            : row < numbers.Length ? Csv.Cell(numbers[row], type)
            : "";
    }
}
