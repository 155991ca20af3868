using System.Text.RegularExpressions;
using ThinFilm.Hpc.Cases.Tables;
using Choice = System.Collections.Generic.KeyValuePair<string, ThinFilm.Hpc.Cases.CaseValue>[];

namespace ThinFilm.Hpc.Cases;

/// <summary>A sweep's table: a case a row, under a header of keys.</summary>
/// <param name="Labels">The name of each row's sample; null if the table has none.</param>
internal sealed partial record SweepTable(Choice[] Rows, string[]? Labels)
{
    public static SweepTable Read(CaseReader reader, string path, byte[] bytes)
    {
        var kind = new TableKind(heading => LooksLikeKey().IsMatch(heading.Title), "case keys, such as model.ell");
        var table = new Table(path, bytes, kind with { HoldsWords = true });

        // Any other heading is taken for a key, so that a misspelt one is refused and not passed over.
        int[] columns = table.Find(heading => !(heading.IsIndex || heading.IsLabel || heading.IsRemark));
        string Key(int column) => KeyOf(table.Headings[column]);
        Table.Refuse(
            columns
                .CountBy(Key)
                .Where(key => key.Value > 1)
                .Select(key => $"{table.Origin}: {key.Key}: heads two columns; keep one")
        );
        Table.Refuse(
            columns
                .Where(column => !Key(column).Contains('.'))
                .Select(column =>
                    $"{table.Origin}: {table.Headings[column].Text}: unknown key; write it with its section, as in "
                    + "specimen.thickness, or head the column \"sample\" or \"notes\""
                )
        );
        foreach (int column in columns.Where(column => StaysSmall().IsMatch(Key(column))))
        {
            table.StaysSmall(column);
        }

        Choice[] rows =
        [
            .. table.Rows.Select(row =>
                columns
                    .Where(column => row[column] != "")
                    .Select(column =>
                        KeyValuePair.Create(Key(column), new CaseValue(ValueOf(table, row, column), row.Origin))
                    )
                    .ToArray()
            ),
        ];
        List<(int, string)> used = [.. columns.Select(column => (column, Key(column)))];
        string[]? labels = null;
        if (LabelColumn(table) is int names)
        {
            used.Add((names, "the names of the samples"));
            labels = [.. table.Rows.Select(row => row[names])];
        }

        foreach (var row in table.Rows.Where((_, k) => rows[k].Length == 0))
        {
            table.Warnings.Add($"{row.Origin} sets no key, so its case is the case file as it stands.");
        }

        table.Report(reader, used);
        return new SweepTable(rows, labels);
    }

    // The names of edges are the user's, and may end like a unit.
    private static bool IsEdge(Heading heading) =>
        heading.Text.StartsWith("edges.", StringComparison.OrdinalIgnoreCase);

    private static string KeyOf(Heading heading) => (IsEdge(heading) ? heading.Text : heading.Title).ToLowerInvariant();

    private static int? LabelColumn(Table table)
    {
        if (table.Find(heading => heading.IsLabel) is [var first, ..])
        {
            return first;
        }

        bool indexHasNames =
            table.Headings[0].IsIndex && table.Rows.Any(row => row[0] != "" && !TableLayout.IsNumber(row[0]));
        return indexHasNames ? 0 : null;
    }

    private static object ValueOf(Table table, TableRow row, int column)
    {
        var heading = table.Headings[column];
        string cell = table.WithDecimalPoint(row, column, row[column]);
        string unit = IsEdge(heading) ? "" : table.UnitOf(column);
        if (unit is "" or "-" or "1")
        {
            return CaseDocument.ParseValue(cell);
        }

        if (TableLayout.IsNumber(cell))
        {
            return $"{cell} {unit}";
        }

        return Units.Split(cell) is var (_, own) && NumberColumn.AreSame(own, unit)
            ? cell
            : throw new InputException(
                $"{row.Origin}: {heading.Text}: must be a number in {unit}, not \"{row[column]}\""
            );
    }

    [GeneratedRegex(
        @"^(model|specimen|mesh|loading|evolution|stability|imperfection|measurements|crosscheck|map"
            + @"|crack|interface)\.[\w.]+$"
            + @"|^edges\.[\w. -]+$|^regions\.[\w. -]+\.\w+$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex LooksLikeKey();

    // Keys that nobody sets to thousands, so that 1,250 under them is one and a quarter.
    [GeneratedRegex(@"^(model\.(ell|lambda|residual_strain)|loading\.\w+|map\.\w+|regions\..+)$")]
    private static partial Regex StaysSmall();
}
