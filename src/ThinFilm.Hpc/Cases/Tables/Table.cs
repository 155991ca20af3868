namespace ThinFilm.Hpc.Cases.Tables;

/// <summary>A table as people, spreadsheets and lab software save it; docs/tables.md lists the forms.</summary>
internal sealed class Table
{
    private static readonly string[] Totals = ["total", "totals", "sum", "mean", "average", "avg", "stdev", "std dev"];

    private readonly TableKind kind;
    private readonly DecimalMarks marks;
    private readonly List<string> remarks = [];

    public Table(string path, byte[] bytes, TableKind kind)
    {
        this.kind = kind;
        Path = path;
        var text = new DelimitedText(path, TextFile.Decode(bytes));
        var (header, delimiter) = TableLayout.Find(text, path, kind)
            ?? throw new InputException($"{path}: has no header row that names {kind.Expected}");
        Origin = kind.Columns is null ? header.Origin : path;
        Headings = Array.ConvertAll(header.Cells, Heading.Parse);
        Recognised = Find(kind.IsHeading);

        var below = text.Rows(delimiter, header.Line).ToList();
        int start = ReadSubheadings(below, header.IsComment);
        var body = below.Skip(start).Where(row => !row.IsComment).ToList();
        LeaveOutTotals(body);
        Rows = body.FindAll(HasValues);
        if (Rows.Count == 0)
        {
            throw new InputException($"{path}: has no rows {(start > 0 ? "of numbers " : "")}under its header");
        }

        var alignment = new Alignment(Headings, body, delimiter);
        Refuse(alignment.Faults());
        Remark("Text beside the table is left out", body.Where(row => alignment.HasSideNote(row) || !HasValues(row)));
        Remark("Rows behind # are left out", below.Where(row => row.IsComment && row.Cells.Any(TableLayout.IsNumber)));
        WarnOfNamesBehindHash(below);
        int[] headed = Find(heading => heading.Text != "" && !heading.IsRemark && !heading.IsLabel);
        marks = new DecimalMarks(
            Rows.SelectMany(row => headed.Select(column => row[column])),
            delimiter == ',' || Headings.Length == 1
        );
    }

    public string Path { get; }

    /// <summary>Where the header is.</summary>
    public string Origin { get; }

    public Heading[] Headings { get; }

    public List<TableRow> Rows { get; }

    /// <summary>What may not be as it was meant.</summary>
    public List<string> Warnings { get; } = [];

    private int[] Recognised { get; }

    /// <summary>Throws if there are faults.</summary>
    public static void Refuse(IEnumerable<string> faults)
    {
        if (faults.Take(Limits.FaultsShown).ToArray() is [_, ..] shown)
        {
            throw new InputException(shown);
        }
    }

    public int[] Find(Func<Heading, bool> matches) =>
        [.. Enumerable.Range(0, Headings.Length).Where(column => matches(Headings[column]))];

    /// <summary>The one column with this name or, failing that, with a synonym; null if there is none.</summary>
    public int? Column(string name, Func<Heading, bool> isSynonym)
    {
        int[] synonyms = Find(isSynonym);
        int[] exact = Array.FindAll(synonyms, column => Headings[column].Name == name);
        int[] found = exact.Length > 0 ? exact : synonyms;
        return found switch
        {
            [] => null,
            [var only] => only,
            _ => throw new InputException(
                $"{Origin}: needs one column of {name}, and has {found.Length}: {Quote(found)}; "
                    + "keep one, or rename the rest"
            ),
        };
    }

    public InputException Lacks(string what) =>
        new($"{Origin}: has no column of {what}; its headings are {Quote(Find(heading => heading.Text != ""))}");

    /// <summary>Says that a column cannot reach a thousand, so that its marks show the file's decimal mark.</summary>
    public void StaysSmall(int column) => marks.Learn(Rows.Select(row => row[column]));

    /// <summary>
    /// A number with a decimal point for a decimal comma. Throws where a mark could group thousands.
    /// </summary>
    public string WithDecimalPoint(TableRow row, int column, string cell) =>
        marks.WithPoint(cell.Replace('−', '-'))
        ?? throw new InputException(
            $"{row.Origin}: {Headings[column].Text}: {cell} could hold a decimal mark or a thousands separator; "
                + "write it without the separator, or with another number of decimals"
        );

    /// <summary>The unit of a column that is used. Throws if text after it could change the numbers.</summary>
    public string UnitOf(int column)
    {
        var heading = Headings[column];
        if (heading.HasScaleAfterUnit)
        {
            throw new InputException(
                $"{Origin}: {heading.Text}: \"{heading.After}\" after the unit could scale the numbers either way; "
                    + "remove it, or put a power of ten inside the brackets, "
                    + "as in (10^-3 / µm) for thousandths of one per µm"
            );
        }

        string warning = $"{Origin}: \"{heading.After}\" after the unit of {heading.Title} is taken for a remark.";
        if (heading.After != "" && !ErrorBars.IsErrorHeading(heading) && !Warnings.Contains(warning))
        {
            Warnings.Add(warning);
        }

        return heading.Unit;
    }

    /// <summary>Tells the user which columns were used as what, and what was left out.</summary>
    public void Report(CaseReader reader, IReadOnlyCollection<(int Column, string Role)> used)
    {
        var roles = used.Select(use => $"{Quote([use.Column])} as {use.Role}");
        int[] unused =
        [
            .. Enumerable
                .Range(0, Headings.Length)
                .Except(used.Select(use => use.Column))
                .Where(column => Headings[column].Text != "" || (column == 0 && Rows.Any(row => row[0] != ""))),
        ];
        string rest = unused.Length == 0 ? "" : $" Not used: {Quote(unused)}.";
        string count = Rows.Count == 1 ? "1 row" : $"{Rows.Count} rows";
        reader.Notes.Add($"Read {count} of {Path}, with {string.Join(", ", roles)}.{rest}{string.Concat(remarks)}");
        reader.Warnings.AddRange(Warnings);
    }

    public void Remark(string what, IEnumerable<TableRow> rows)
    {
        const int MostLinesNamed = 5;
        int[] lines = [.. rows.Select(row => row.Line)];
        if (lines.Length > 0)
        {
            string more = lines.Length > MostLinesNamed ? $" and {lines.Length - MostLinesNamed} more" : "";
            string noun = lines.Length > 1 ? "lines" : "line";
            remarks.Add($" {what}: {noun} {string.Join(", ", lines.Take(MostLinesNamed))}{more}.");
        }
    }

    private static string Unbracketed(string cell) => cell is ['(' or '[', .., ')' or ']'] ? cell[1..^1].Trim() : cell;

    private string Quote(int[] columns) =>
        string.Join(
            ", ",
            columns.Select(column =>
                Headings[column].Text == "" ? $"column {column + 1}" : $"\"{Headings[column].Text}\""
            )
        );

    private bool HasValues(TableRow row) =>
        row.IsBroken
        || (kind.HoldsWords ? Find(heading => heading.Text != "" && !heading.IsRemark) : Recognised).Any(column =>
            row[column] != ""
        );

    /// <summary>
    /// Takes in the units and comments between the header and the data, and returns how many rows they are.
    /// </summary>
    private int ReadSubheadings(List<TableRow> below, bool headerIsComment)
    {
        var comments = new List<TableRow>();
        int count = 0;
        for (; count < below.Count; count++)
        {
            var row = below[count];
            if ((headerIsComment || !row.IsComment) && IsRowOfUnits(row))
            {
                TakeUnits(row);
            }
            else if (!row.IsComment)
            {
                if (kind.HoldsWords || row.IsBroken || IsData(row))
                {
                    break;
                }

                CheckComment(row);
                comments.Add(row);
            }
        }

        Remark("Rows of words above the numbers are left out", comments);
        return count;
    }

    /// <summary>A spreadsheet's last rows often sum up the others, and would pass for more of them.</summary>
    private void LeaveOutTotals(List<TableRow> body)
    {
        while (body is [_, .., var last] && !Recognised.Contains(0) && Totals.Contains(Heading.Words(last[0])))
        {
            Warnings.Add($"{last.Origin}: \"{last[0]}\" is taken to sum up the other rows, and is left out.");
            body.RemoveAt(body.Count - 1);
        }
    }

    private void WarnOfNamesBehindHash(List<TableRow> below)
    {
        var named = below.Find(row => row.IsComment && row.Cells.Length == Headings.Length);
        if (named is not null && (Headings[0].IsLabel || Headings[0].IsIndex))
        {
            Warnings.Add($"{named.Origin} starts with # and is left out as a comment; if that is a name, quote it.");
        }
    }

    private bool IsRowOfUnits(TableRow row)
    {
        string[] cells = [.. Recognised.Select(column => Unbracketed(row[column])).Where(cell => cell != "")];
        bool hasValue = cells.Any(cell => TableLayout.StartsWithNumber(cell) && !UnitExpression.LooksLikeUnit(cell));

        // "1" and "-" are units, but also a strain and the spacing before the first crack.
        bool hasUnit = cells.Any(cell => cell is not ("1" or "-" or "–" or "—") && UnitExpression.LooksLikeUnit(cell));
        return !hasValue && hasUnit;
    }

    // A comment may start with a number, as "20 nm oxide" does, but Origin leaves the first column's blank
    // or in words.
    private bool IsData(TableRow row) =>
        Recognised.Length == 0
        || TableLayout.StartsWithNumber(row[Recognised[0]])
        || Recognised.Any(column => TableLayout.IsNumber(row[column]) || row[column].StartsWith('#'));

    private void CheckComment(TableRow row)
    {
        Refuse(
            Recognised
                .Where(column => Heading.LooksLikeScale(row[column]))
                .Select(column =>
                    $"{row.Origin}: \"{row[column]}\" could scale the numbers under it; "
                    + "remove it, or put it in the heading's unit"
                )
        );
        if (kind.Columns is not null && row.Cells.Select(Heading.Parse).Any(kind.IsHeading))
        {
            Warnings.Add($"{row.Origin}: the file's own header is ignored, since the case names the columns.");
        }
    }

    private void TakeUnits(TableRow row)
    {
        foreach (int column in Find(heading => heading.Text != ""))
        {
            var heading = Headings[column];
            string unit = Unbracketed(row[column]);
            if (heading.Unit == "" && unit != "")
            {
                Headings[column] = heading with { Unit = unit, Text = $"{heading.Text} ({unit})" };
            }
            else if (unit != "" && Recognised.Contains(column) && !NumberColumn.AreSame(unit, heading.Unit))
            {
                throw new InputException($"{row.Origin}: {heading.Text}: has a second unit, {unit}; keep one");
            }
        }
    }
}
