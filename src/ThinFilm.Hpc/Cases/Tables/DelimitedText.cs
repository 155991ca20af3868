using System.Text.RegularExpressions;

namespace ThinFilm.Hpc.Cases.Tables;

/// <param name="IsComment">The line starts with #, which is left out of the cells.</param>
/// <param name="IsBroken">A quotation mark is not closed.</param>
internal sealed record TableRow(string Path, int Line, string[] Cells, bool IsComment = false, bool IsBroken = false)
{
    public string Origin => $"{Path}:{Line}";

    /// <summary>Empty beyond the end of the row.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>Cuts a text into rows and cells, and knows nothing of what they mean.</summary>
internal sealed partial class DelimitedText(string path, string text)
{
    /// <summary>Stands for any run of blanks.</summary>
    public const char Blanks = ' ';

    /// <summary>A wrapped cell has few lines; a longer one comes from a stray quotation mark.</summary>
    private const int MostLinesInRow = 12;

    /// <summary>With one column no delimiter shows, and a comma is then a decimal one; so it comes last.</summary>
    public static readonly char[] Delimiters = [';', '\t', '|', ','];

    private readonly string[] lines = text.Split('\n');

    /// <summary>The rows that hold more than a rule of dashes or a Markdown fence.</summary>
    public IEnumerable<TableRow> Rows(char delimiter, int afterLine = 0)
    {
        for (int index = 0; index < lines.Length; index++)
        {
            var row = RowAt(ref index, delimiter);
            if (row.Line > afterLine && !Decoration().IsMatch(string.Concat(row.Cells)))
            {
                yield return row;
            }
        }
    }

    /// <summary>Leaves the index at the row's last line.</summary>
    private TableRow RowAt(ref int index, char delimiter)
    {
        var comment = Comment().Match(lines[index]);
        string line = lines[index][comment.Length..];
        var row = new TableRow(path, index + 1, [], comment.Success);
        for (int last = index; last < Math.Min(lines.Length, index + MostLinesInRow); last++)
        {
            if (last > index)
            {
                // Two ditto marks would otherwise swallow the rows between them.
                if (comment.Success || StartOfData().IsMatch(lines[last]))
                {
                    break;
                }

                line += $" {lines[last]}";
            }

            if (Split(line, delimiter) is { } cells)
            {
                index = last;
                return row with { Cells = cells };
            }
        }

        return row with
        {
            Cells = [line],
            IsBroken = true,
        };
    }

    /// <summary>Null if a quotation is open at the end.</summary>
    private static string[]? Split(string line, char delimiter)
    {
        if (delimiter == Blanks)
        {
            bool hasUnits = line.AsSpan().IndexOfAny('(', '[') >= 0;
            return (hasUnits ? GapBetweenHeadings() : Gap()).Split(line.Trim());
        }

        var cells = new List<string>();
        for (int start = 0; start <= line.Length; )
        {
            int end = EndOfCell(line, start, delimiter);
            string cell = line[start..end].Trim();
            if (cell.StartsWith('"'))
            {
                var quoted = Quoted().Match(line, line.IndexOf('"', start));
                int closed = quoted.Index + quoted.Length;
                end = EndOfCell(line, closed, delimiter);
                if (!quoted.Success || !string.IsNullOrWhiteSpace(line[closed..end]))
                {
                    return null;
                }

                cell = quoted.Groups[1].Value.Replace("\"\"", "\"").Trim();
            }

            cells.Add(cell);
            start = end + 1;
        }

        return [.. cells];
    }

    private static int EndOfCell(string line, int start, char delimiter) =>
        line.IndexOf(delimiter, start) is >= 0 and int end ? end : line.Length;

    // A spreadsheet's #N/A or #DIV/0! is a bad value, and must not pass for a comment.
    [GeneratedRegex(@"^\s*#(?!(N/[ADV]|NV|[\p{Lu}/0]+[!?])\s*([,;\t|]|$))#*")]
    private static partial Regex Comment();

    [GeneratedRegex("\\G\"((?>[^\"]+|\"\")*)\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"(^|[,;\t|])\s*[-+]?[0-9.]+\s*%?\s*[,;\t|]")]
    private static partial Regex StartOfData();

    [GeneratedRegex(@"^([-–—=:\s]*|```\w*)$")]
    private static partial Regex Decoration();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Gap();

    [GeneratedRegex(@"(?<=[)\]])\s+|\s{2,}")]
    private static partial Regex GapBetweenHeadings();
}
