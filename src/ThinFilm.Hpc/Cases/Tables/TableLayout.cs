using System.Text.RegularExpressions;

namespace ThinFilm.Hpc.Cases.Tables;

/// <summary>What a reader expects of its table.</summary>
/// <param name="IsHeading">Recognises a heading that the reader uses.</param>
/// <param name="Expected">What the header should name, for the message if there is none.</param>
internal sealed record TableKind(Func<Heading, bool> IsHeading, string Expected)
{
    /// <summary>Headings that the case gives, for a file without any.</summary>
    public string[]? Columns { get; init; }

    /// <summary>Words are values too, so a row of them under the header is no comment.</summary>
    public bool HoldsWords { get; init; }
}

/// <summary>Where a table's header is, and what parts its columns.</summary>
internal sealed partial record TableLayout(TableRow Header, char Delimiter)
{
    /// <summary>Instruments write their settings above the data, but not more than this.</summary>
    private const int MostTitleRows = 200;

    /// <summary>Null if there is no header.</summary>
    public static TableLayout? Find(DelimitedText text, string path, TableKind kind)
    {
        if (kind.Columns is { } columns)
        {
            string[] names = Array.ConvertAll(columns, name => name.Trim() == "" ? "unused" : name);
            return new(new TableRow(path, 0, names), DelimiterOfNumbers(text, 0));
        }

        var found = Best(text, kind, DelimitedText.Delimiters);
        if (found is null || found.Header.Cells.Length == 1)
        {
            var spaced = Best(text, kind, [DelimitedText.Blanks]);
            bool isSameRow = found is null || found.Header.Line == spaced?.Header.Line;
            found = isSameRow && spaced?.Headings(kind).Count() > 1 ? spaced : found;
        }

        // NumPy writes a header as it is given, whatever parts the numbers.
        if (
            found is { Header: { IsComment: true, Cells.Length: > 1 } header }
            && text.Rows(found.Delimiter, header.Line).Where(row => !row.IsComment).All(row => row.Cells.Length == 1)
        )
        {
            return found with { Delimiter = DelimiterOfNumbers(text, header.Line) };
        }

        return found;
    }

    public static bool IsNumber(string cell) => Number().IsMatch(cell);

    public static bool StartsWithNumber(string cell) => StartOfNumber().IsMatch(cell);

    private static TableLayout? Best(DelimitedText text, TableKind kind, char[] delimiters)
    {
        var candidates = delimiters
            .SelectMany(delimiter =>
                text.Rows(delimiter).Take(MostTitleRows).Select(row => new TableLayout(row, delimiter))
            )
            .Where(layout => !layout.Header.IsBroken && layout.Headings(kind).Any())
            .ToList();

        // A comment that describes the columns gives way to a header under it.
        int lastPlain = candidates
            .Select(layout => layout.Header.IsComment ? 0 : layout.Header.Line)
            .DefaultIfEmpty()
            .Max();
        return candidates
            .Where(layout => !layout.Header.IsComment || layout.Header.Line > lastPlain)
            .OrderByDescending(layout => layout.Headings(kind).Count())
            .ThenBy(layout => layout.Header.IsComment)
            .ThenByDescending(layout => layout.Header.Cells.Count(cell => cell != ""))
            .ThenByDescending(layout => layout.Headings(kind).Count(heading => heading.Unit != ""))
            .FirstOrDefault();
    }

    /// <summary>The delimiter that leaves most numbers and fewest scraps.</summary>
    private static char DelimiterOfNumbers(DelimitedText text, int afterLine)
    {
        int Score(char delimiter) =>
            text.Rows(delimiter, afterLine)
                .Where(row => !row.IsComment)
                .Take(MostTitleRows)
                .SelectMany(row => row.Cells)
                .Where(StartsWithNumber)
                .Sum(cell => IsNumber(cell) ? 1 : -1);
        return DelimitedText.Delimiters.Append(DelimitedText.Blanks).MaxBy(Score);
    }

    private IEnumerable<Heading> Headings(TableKind kind) =>
        Header.Cells.Where(cell => !IsNumber(cell)).Select(Heading.Parse).Where(kind.IsHeading);

    [GeneratedRegex(@"^[-+−]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+−]?[0-9]+)?$")]
    private static partial Regex Number();

    [GeneratedRegex(@"^[-+−–<>~≈]?\s*[.,]?[0-9]")]
    private static partial Regex StartOfNumber();
}
