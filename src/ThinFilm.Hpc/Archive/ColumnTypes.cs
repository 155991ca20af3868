using ThinFilm.Hpc.Mechanics;
using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Hpc.Archive;

/// <summary>A dataset with a value for each row of a table, and the way to get it from the row's record.</summary>
internal abstract class Column<TRow>(string group, string name, StoredType type)
{
    public string Name => name;

    public StoredType Type => type;

    /// <summary>Its place in a history.</summary>
    public string Path { get; } = $"{group}/{name}";

    /// <summary>A real can be NaN and a text blank, but an integer or a flag always says something.</summary>
    public bool CanBeEmpty => type is StoredType.Real or StoredType.Text;

    public abstract void Add(Frame frame, TRow row);

    public abstract void AddEmpty(Frame frame);
}

/// <summary>Reals, integers or flags, which are all read as doubles. A value that does not exist is NaN.</summary>
internal class NumberColumn<TRow>(string group, string name, StoredType type, Func<TRow, double?> value)
    : Column<TRow>(group, name, type)
{
    public override void Add(Frame frame, TRow row) => frame.Add(Path, value(row), Type);

    public override void AddEmpty(Frame frame) => frame.Add(Path, null, Type);

    /// <summary>Empty if the history lacks the column.</summary>
    public double[] Read(History history) => history.Numbers(Path);
}

/// <summary>One of the choices of an enumeration, stored by name; blank where there is none.</summary>
internal sealed class ChoiceColumn<TRow, TChoice>(string group, string name, Func<TRow, TChoice?> value)
    : Column<TRow>(group, name, StoredType.Text)
    where TChoice : struct, Enum
{
    public override void Add(Frame frame, TRow row) =>
        frame.Add(Path, value(row) is { } choice ? Names.Of(choice) : "");

    public override void AddEmpty(Frame frame) => frame.Add(Path, "");

    public TChoice?[] Read(History history)
    {
        var byName = Enum.GetValues<TChoice>().ToDictionary(choice => Names.Of(choice), choice => (TChoice?)choice);
        return Array.ConvertAll(history.Texts(Path), text => byName.GetValueOrDefault(text));
    }
}

/// <summary>A measure of a state, which the steps of a run and the points of a map both have.</summary>
internal sealed class MeasureColumn : NumberColumn<StepRecord>
{
    public MeasureColumn(string name, StoredType type, Func<FilmMeasures, double?> value)
        : base(Column.Group, name, type, step => value(step.Measures)) =>
        InMap = new(PointColumn.Group, name, type, point => value(point.Measures));

    public NumberColumn<PointRecord> InMap { get; }
}

/// <summary>The columns of one group of a history, in the order in which they were declared.</summary>
internal sealed class ColumnList<TRow>(string group)
{
    private readonly List<Column<TRow>> columns = [];

    public IReadOnlyList<Column<TRow>> Columns => columns;

    public NumberColumn<TRow> Real(string name, Func<TRow, double?> value) =>
        Add(new NumberColumn<TRow>(group, name, StoredType.Real, value));

    public NumberColumn<TRow> Integer(string name, Func<TRow, int> value) =>
        Add(new NumberColumn<TRow>(group, name, StoredType.Integer, row => value(row)));

    public NumberColumn<TRow> Flag(string name, Func<TRow, bool> value) =>
        Add(new NumberColumn<TRow>(group, name, StoredType.Flag, row => value(row) ? 1 : 0));

    public ChoiceColumn<TRow, TChoice> Choice<TChoice>(string name, Func<TRow, TChoice?> value)
        where TChoice : struct, Enum => Add(new ChoiceColumn<TRow, TChoice>(group, name, value));

    public TColumn Add<TColumn>(TColumn column)
        where TColumn : Column<TRow>
    {
        columns.Add(column);
        return column;
    }
}
