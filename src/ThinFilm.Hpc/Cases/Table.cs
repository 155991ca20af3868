using System.Globalization;
using System.Text.RegularExpressions;
using Microsoft.VisualBasic.FileIO;

namespace ThinFilm.Hpc.Cases;

internal sealed record TableRow(string Origin, string[] Cells);

/// <summary>A CSV file as people and spreadsheets save it: any usual delimiter, decimal commas, a title above the header, empty rows.</summary>
internal sealed partial class Table
{
    private const int MostTitleLines = 50;

    // With one column no delimiter shows, and a comma must then be a decimal one; so it comes last among equals.
    private static readonly string[] Delimiters = [";", "\t", "|", ","];

    private readonly bool commaIsDecimal;

    private Table(TableRow header, List<TableRow> rows, string delimiter)
    {
        Header = header;
        Rows = rows;
        commaIsDecimal = delimiter == ";" || rows.Any(row => row.Cells.Any(cell => WithComma().IsMatch(cell) && !Grouped().IsMatch(cell)));
    }

    public TableRow Header { get; }

    /// <summary>Each has as many cells as the header.</summary>
    public List<TableRow> Rows { get; }

    /// <param name="isHeading">Recognises a cell of the header.</param>
    /// <param name="expected">What the header should name, for the message if there is none.</param>
    public static Table Read(string path, Func<string, bool> isHeading, string expected)
    {
        string text = TextFile.Read(path, Limits.TableBytes);
        int Headings(TableRow row) => row.Cells.Count(isHeading);
        var (header, delimiter) = Delimiters.SelectMany(candidate => Split(text, path, candidate, lenient: true).Take(MostTitleLines).Select(row => (Row: row, candidate)))
            .Where(found => Headings(found.Row) > 0).OrderByDescending(found => Headings(found.Row)).ThenByDescending(found => found.Row.Cells.Count(cell => cell != "")).FirstOrDefault();
        if (header is null)
        {
            throw new InputException($"{path}: has no header row; it must name {expected}");
        }

        int[] columns = [.. Enumerable.Range(0, header.Cells.Length).Where(column => header.Cells[column] != "")];
        TableRow Select(TableRow row) => row with { Cells = Array.ConvertAll(columns, column => row.Cells.ElementAtOrDefault(column) ?? "") };
        var rows = Split(text, path, delimiter, lenient: false).SkipWhile(row => row.Origin != header.Origin).Skip(1).ToList();
        string[] faults = [.. rows.Where(row => row.Cells.Count(cell => cell != "") > Select(row).Cells.Count(cell => cell != "")).Take(Limits.FaultsShown)
            .Select(row => $"{row.Origin}: has a value under no heading; if a comma is a decimal mark here, separate the columns with semicolons")];
        return faults.Length > 0 ? throw new InputException(faults)
            : rows.Count == 0 ? throw new InputException($"{path}: has no rows under its header")
            : new Table(Select(header), rows.ConvertAll(Select), delimiter);
    }

    /// <summary>The cell with a decimal point for a decimal comma. Throws where a mark could also group thousands.</summary>
    public string WithDecimalPoint(TableRow row, int column)
    {
        string cell = row.Cells[column].Replace('−', '-');
        bool ambiguous = Grouped().IsMatch(cell) && cell.Contains(commaIsDecimal ? '.' : ',') && (!commaIsDecimal || Rows.Any(other => other.Cells.Any(WithComma().IsMatch)));
        return ambiguous
            ? throw new InputException($"{row.Origin}: {Header.Cells[column]}: {cell} could hold a decimal mark or a thousands separator; write it without the separator, or with another number of decimals")
            : WithComma().IsMatch(cell) ? cell.Replace(',', '.') : cell;
    }

    public double Number(TableRow row, int column) =>
        double.TryParse(WithDecimalPoint(row, column), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new InputException($"{row.Origin}: {Header.Cells[column]}: must be a number, not \"{row.Cells[column]}\"");

    private static IEnumerable<TableRow> Split(string text, string path, string delimiter, bool lenient)
    {
        foreach (var (index, line) in text.Split('\n').Index().Where(line => !line.Item.TrimStart().StartsWith('#')))
        {
            string origin = $"{path}:{index + 1}";
            string[]? cells = line.Contains('"') ? SplitQuoted(line, delimiter) : line.Split(delimiter);
            cells = cells is null && !lenient ? throw new InputException($"{origin}: a quotation mark is not closed on its line") : cells;
            if (cells is not null && !cells.All(string.IsNullOrWhiteSpace))
            {
                yield return new TableRow(origin, Array.ConvertAll(cells, cell => cell.Trim()));
            }
        }
    }

    private static string[]? SplitQuoted(string line, string delimiter)
    {
        using var parser = new TextFieldParser(new StringReader(line)) { Delimiters = [delimiter] };
        try
        {
            return parser.ReadFields();
        }
        catch (MalformedLineException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"^[-+]?\d*,\d+([eE][-+]?\d+)?(\s*[^\d,.\s][^,]*)?$")]
    private static partial Regex WithComma();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}[.,]\d{3}(\s*[^\d,.\seE].*)?$")]
    private static partial Regex Grouped();
}
