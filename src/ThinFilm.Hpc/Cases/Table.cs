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

    private readonly bool usesCommas;
    private readonly bool usesPoints;
    private readonly bool commaSeparates;

    /// <param name="isHeading">Recognises a cell of the header.</param>
    /// <param name="expected">What the header should name, for the message if there is none.</param>
    public Table(string path, byte[] bytes, Func<string, bool> isHeading, string expected)
    {
        string text = TextFile.Decode(bytes);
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
        Header = faults.Length == 0 ? Select(header) : throw new InputException(faults);
        Rows = rows.Count > 0 ? rows.ConvertAll(Select) : throw new InputException($"{path}: has no rows under its header");
        var marked = Rows.SelectMany(row => row.Cells).Where(cell => !Grouped().IsMatch(cell));
        (usesCommas, usesPoints) = (marked.Any(WithComma().IsMatch), marked.Any(cell => cell.Contains('.')));
        commaSeparates = delimiter == ",";
    }

    public TableRow Header { get; }

    /// <summary>Each has as many cells as the header.</summary>
    public List<TableRow> Rows { get; }

    /// <summary>The cell with a decimal point for a decimal comma. Throws where a mark could also group thousands.</summary>
    public string WithDecimalPoint(TableRow row, int column)
    {
        string cell = row.Cells[column].Replace('−', '-');
        bool ambiguous = Grouped().IsMatch(cell) && (cell.Contains('.') ? usesCommas : !usesCommas && (usesPoints || commaSeparates));
        return ambiguous
            ? throw new InputException($"{row.Origin}: {Header.Cells[column]}: {cell} could hold a decimal mark or a thousands separator; write it without the separator, or with another number of decimals")
            : WithComma().IsMatch(cell) ? cell.Replace(',', '.') : cell;
    }

    /// <summary>A heading such as "Crack_Density (1/mm)" as "crack density" and "1/mm".</summary>
    public static (string Name, string Unit) NameAndUnit(string heading)
    {
        var match = Heading().Match(heading);
        return (string.Join(' ', match.Groups[1].Value.ToLowerInvariant().Split([' ', '_', '\u00a0'], StringSplitOptions.RemoveEmptyEntries)), match.Groups[2].Value.Trim());
    }

    public bool Has(string name) => Header.Cells.Any(cell => NameAndUnit(cell).Name == name);

    /// <summary>The numbers under a heading; in SI, by the unit in the heading, if a measure is given.</summary>
    public double[] Column(string name, Measure? measure, Allowed? allowed = null)
    {
        int[] found = [.. Enumerable.Range(0, Header.Cells.Length).Where(column => NameAndUnit(Header.Cells[column]).Name == name)];
        int at = found is [var only] ? only : throw new InputException($"{Header.Origin}: needs one column headed \"{name}\", and has {found.Length}");
        string unit = NameAndUnit(Header.Cells[at]).Unit;
        double factor = (measure is null ? (unit is "" or "-" or "1" ? 1 : null) : unit == "" ? null : measure.InSi(unit)) ?? throw new InputException(measure is null
            ? $"{Header.Origin}: {Header.Cells[at]}: this column is in scaled units; remove the unit"
            : unit != "" ? $"{Header.Origin}: {Header.Cells[at]}: {unit} is not known as the unit of {measure.Description}; in units, letter case counts"
            : $"{Header.Origin}: {Header.Cells[at]}: needs its unit in brackets, as in \"{name} (unit)\"; it holds {measure.Description}");
        var faults = new List<string>();
        double Number(TableRow row)
        {
            string cell = WithDecimalPoint(row, at);
            bool parsed = double.TryParse(unit == "%" ? cell.TrimEnd('%') : cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
            faults.AddRange(parsed && double.IsFinite(value) && allowed?.Accepts(value) != false ? [] : [$"{row.Origin}: {name}: must be {allowed?.Description ?? "a number"}, not \"{row.Cells[at]}\""]);
            return factor * value;
        }

        double[] numbers = [.. Rows.Select(Number)];
        return faults.Count == 0 ? numbers : throw new InputException(faults.Take(Limits.FaultsShown));
    }

    private static IEnumerable<TableRow> Split(string text, string path, string delimiter, bool lenient)
    {
        foreach (var (index, line) in text.Split('\n').Index().Where(line => !Comment().IsMatch(line.Item)))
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

    // A spreadsheet's #N/A or #DIV/0! is a bad value, and must not pass for a comment.
    [GeneratedRegex(@"^\s*#(?!(N/[ADV]|NV|[\p{Lu}/0]+[!?])\s*([,;\t|]|$))")]
    private static partial Regex Comment();

    [GeneratedRegex(@"^([^(\[]*)(?:[(\[](.*)[)\]])?")]
    private static partial Regex Heading();

    [GeneratedRegex(@"^[-+]?\d*,\d+([eE][-+]?\d+)?(\s*[^\d,.\s][^,]*)?$")]
    private static partial Regex WithComma();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}[.,]\d{3}(\s*[^\d,.\seE].*)?$")]
    private static partial Regex Grouped();
}
