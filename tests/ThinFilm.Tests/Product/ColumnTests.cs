using ThinFilm.Hpc.Archive;
using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Tests.Product;

/// <summary>The lists of columns say what is in the files, as plain h5py reads them.</summary>
[Parallelizable(ParallelScope.All)]
public class ColumnTests
{
    private const string ListGroup = """
        import h5py, sys
        group = h5py.File(sys.argv[1])[sys.argv[2]]
        assert len({len(dataset) for dataset in group.values()}) == 1
        print(*(f'{name}:{dataset.dtype.kind}' for name, dataset in group.items()))
        """;

    private const string ListHeldGroups = "import h5py, sys; print(h5py.File(sys.argv[1]).attrs['reaction_groups'])";

    [TestCase("at1-bar", "mesh.elements=10")]
    [TestCase("plate", "mesh.cells=4")]
    public void TheListTheHistoryAndTheTableAgree(string example, string mesh)
    {
        using var result = Scratch.Solve("run", example, mesh, "loading.path=[0, 0.5]", "--no-report");
        string heldGroups = Command.Python(ListHeldGroups, result.History);
        var columns = Column.All(heldGroups.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string table = result.Read(StepTable.FileName);
        Assert.That(table.Split('\n')[0].Split(','), Is.EqualTo(columns.Select(column => column.Name)));
        Assert.That(Stored(result, Column.Group), Is.EquivalentTo(columns.Select(Describe)));

        // A report writes the table again, from the history.
        Command.Thinfilm("report", result.Out).Expect(0);
        Assert.That(result.Read(StepTable.FileName), Is.EqualTo(table));
    }

    [Test]
    public void AMapHasItsOwnColumnsAndEveryMeasure()
    {
        using var map = Scratch.Solve(
            "map",
            "stiff-reversible",
            "mesh.elements=20",
            "loading.path=[0, 0.5]",
            "--no-report"
        );
        Assert.That(Stored(map, PointColumn.Group), Is.EquivalentTo(PointColumn.All().Select(Describe)));
    }

    [Test]
    public void EveryColumnThatFormatVersionOneLacksCanBeEmpty()
    {
        using var old = StoredResultTests.Unpack(History.FileName);
        string[] stored = Stored(old, Column.Group);
        var added = Column.All([]).Where(column => !stored.Contains(Describe(column)));
        Assert.That(added.Select(column => column.CanBeEmpty), Is.Not.Empty.And.All.True);
    }

    private static string[] Stored(Scratch result, string group) =>
        Command.Python(ListGroup, result.History, group).Split(' ');

    private static string Describe<TRow>(Column<TRow> column)
    {
        char numpyKind = column.Type switch
        {
            StoredType.Real => 'f',
            StoredType.Integer => 'i',
            StoredType.Flag => 'b',
            _ => 'O',
        };
        return $"{column.Name}:{numpyKind}";
    }
}
