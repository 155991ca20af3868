using System.Text.RegularExpressions;

namespace ThinFilm.Hpc.Cases.Tables;

/// <summary>A column's heading, taken apart.</summary>
/// <param name="Text">As written.</param>
/// <param name="Title">What stands before the unit.</param>
/// <param name="After">What stands after it.</param>
internal sealed partial record Heading(string Text, string Title, string Unit = "", string After = "")
{
    /// <summary>A longer cell is prose, and is not searched for a unit.</summary>
    private const int LongestText = 120;

    /// <summary>The title in lower case, with one blank between words.</summary>
    public string Name { get; } = Words(Title);

    /// <summary>Whether the unit follows a slash, which may also mean "per".</summary>
    public bool HasSlash { get; private init; }

    public bool IsRemark => Name is "note" or "notes" or "comment" or "comments" or "remark" or "remarks";

    public bool IsIndex => Name is "" or "#" or "no" or "nr" or "index" or "row" or "unnamed 0";

    public bool IsLabel =>
        Name
            is "sample"
                or "sample name"
                or "sample id"
                or "sample no"
                or "specimen"
                or "specimen id"
                or "specimen name"
                or "name"
                or "label"
                or "id"
                or "film"
                or "case";

    /// <summary>Whether the text after the unit could change the numbers, as "x 10^-3" does.</summary>
    public bool HasScaleAfterUnit => LooksLikeScale(After) || UnitExpression.LooksLikeUnit(After);

    public static bool LooksLikeScale(string text) => Scale().IsMatch(text);

    public static string Words(string text) => BetweenWords().Replace(text.ToLowerInvariant(), " ").Trim();

    public static Heading Parse(string text)
    {
        // East Asian keyboards give wide signs.
        string plain = text.Replace('（', '(').Replace('）', ')').Replace('％', '%');
        return Split(WithError().Replace(plain, "")) with { Text = text };
    }

    private static Heading Split(string text)
    {
        if (text.Length > LongestText)
        {
            return new(text, text);
        }

        if (Bracketed().Match(text) is { Success: true } match)
        {
            string Part(string name) => match.Groups[name].Value.Trim();
            return new(text, Part("title").TrimEnd('/', ',', ' '), Part("unit"), Part("after"));
        }

        foreach (Match gap in BeforeUnit().Matches(text))
        {
            string unit = text[(gap.Index + gap.Length)..].Replace('_', ' ').Trim();
            if (gap.Index > 0 && (gap.Value == " / " || (unit != "1" && UnitExpression.LooksLikeUnit(unit))))
            {
                return new(text, text[..gap.Index], unit) { HasSlash = gap.Value.Contains('/') };
            }
        }

        return new(text, text);
    }

    // "Density ± SD" heads the values themselves, each with its error in the same cell.
    [GeneratedRegex(@"(?<=[\p{L})\]])\s*(?:±|\+/-)\s*(?:sd|std|sem?|error)\b", RegexOptions.IgnoreCase)]
    private static partial Regex WithError();

    [GeneratedRegex(@"[\s_,.:-]+")]
    private static partial Regex BetweenWords();

    // One level of brackets may nest, as in (mm^(-1)).
    [GeneratedRegex(@"^(?<title>[^(\[]*)[(\[](?<unit>(?:[^()\[\]]|\([^()]*\))*)[)\]](?<after>.*)$")]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"\s*[/,]\s*|[\s_]+in[\s_]+|[\s_]+|(?=%)")]
    private static partial Regex BeforeUnit();

    [GeneratedRegex(
        """
            ^[\s(\[]* (?: [x×*/÷^·] \s* \d | [\d.]* e [-+−]? \d | 10 [-−] \d )
            | \b10 (?: \^ | [⁻²³⁴⁵⁶] | 0* s? [)\]]? $ (?<! =\s*10+[)\]]? ) )
            | \b (?: thousand | hundred | million | times\b | per\b | log | ln\b )
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Scale();
}
