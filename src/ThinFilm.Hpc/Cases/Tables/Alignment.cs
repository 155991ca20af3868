using System.Text.RegularExpressions;

namespace ThinFilm.Hpc.Cases.Tables;

/// <summary>
/// Tells a side note, which is harmless, from a row whose values have slipped from under their headings.
/// </summary>
internal sealed partial class Alignment(Heading[] headings, List<TableRow> rows, char delimiter)
{
    private readonly int first = Array.FindIndex(headings, heading => heading.Text != "");
    private readonly int last = Array.FindLastIndex(headings, heading => heading.Text != "");
    private readonly int shortest = rows.Min(row => row.Cells.Length);

    /// <summary>R numbers its rows, and writes no heading, not even an empty one, over the numbers.</summary>
    private readonly bool hasUnheadedIndex =
        rows.Count > 1 && rows.Index().All(row => row.Item[0] == $"{row.Index + 1}" && row.Item[headings.Length] != "");

    public IEnumerable<string> Faults() =>
        rows.Where(row => FaultOf(row) is not null).Select(row => $"{row.Origin}: {FaultOf(row)}");

    public bool HasSideNote(TableRow row) =>
        Enumerable.Range(0, row.Cells.Length).Any(column => column > first && IsUnheaded(column) && row[column] != "");

    private bool IsUnheaded(int column) => column >= headings.Length || headings[column].Text == "";

    private string? FaultOf(TableRow row)
    {
        const string Advice = "if a comma is a decimal mark here, separate the columns with semicolons";
        if (row.IsBroken)
        {
            return "a quotation mark is not closed";
        }

        if (delimiter == ',' && MaySplitNumber(row) && HasSlipped(row))
        {
            return $"has a value under no heading, or a number among the remarks; {Advice}";
        }

        if (hasUnheadedIndex || TableLayout.StartsWithNumber(row[last + 1]))
        {
            return "has a value under no heading; give every column of numbers a heading";
        }

        // Between blanks an empty cell cannot be seen, and one may also stand between thousands.
        return delimiter == DelimitedText.Blanks && row.Cells.Length != headings.Length
            ? $"has {row.Cells.Length} values for {headings.Length} headings; separate the columns with semicolons"
            : null;
    }

    private bool MaySplitNumber(TableRow row) =>
        Enumerable
            .Range(0, last + 1)
            .Any(column => Whole().IsMatch(row[column]) && Decimals().IsMatch(row[column + 1]));

    private bool HasSlipped(TableRow row)
    {
        // With a third column, which may be empty, even one empty cell too many is a sign.
        bool isLonger = last - first > 1 && row.Cells.Length > Math.Max(headings.Length, shortest);
        bool overflows = row.Cells.Skip(headings.Length).Any(cell => cell != "");
        bool hasStrayNumber = row
            .Cells.Index()
            .Skip(first)
            .Any(cell =>
                IsUnheaded(cell.Index)
                    ? TableLayout.StartsWithNumber(cell.Item)
                    : headings[cell.Index].IsRemark && TableLayout.IsNumber(cell.Item)
            );
        return isLonger || overflows || hasStrayNumber;
    }

    [GeneratedRegex(@"(^|±\s*)[-+−]?[0-9]+$")]
    private static partial Regex Whole();

    [GeneratedRegex(@"^[0-9]+($|[^0-9.])")]
    private static partial Regex Decimals();
}
