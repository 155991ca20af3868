using System.Globalization;
using System.Text.RegularExpressions;

namespace ThinFilm.Hpc.Cases;

/// <summary>A unit as typed, such as "J m^-2" or "N/mm2": a product of powers of symbols and of ten.</summary>
/// <param name="Size">Null if the text is refused.</param>
/// <param name="Objection">Which part is wrong, if it is.</param>
internal sealed partial record UnitExpression(UnitSize? Size, string? Objection)
{
    /// <summary>No unit is longer, and the limit bounds the work on a cell of prose.</summary>
    private const int LongestText = 60;

    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
    private const string Lowered = "0123456789-+";

    public static UnitExpression Parse(string text)
    {
        (var factors, string rest) = Factors(text);
        if (rest != "" || factors.Count == 0)
        {
            return new(null, $"\"{rest}\" is not understood as a unit");
        }

        var product = UnitSize.One;
        bool hasRatio = false;
        foreach (var (symbol, power) in factors)
        {
            var found = symbol switch
            {
                "1" => UnitSize.One,
                "10" => new UnitSize(10, 0, 0),
                _ => UnitSymbols.Find(symbol),
            };
            if (found is not { } size)
            {
                return new(null, UnitSymbols.Objection(symbol));
            }

            hasRatio |= symbol != "10" && size is { Force: 0, Length: 0 };
            product = product.Times(size, power);
        }

        bool hasDimension = product is not { Force: 0, Length: 0 };
        return hasRatio && hasDimension ? new(null, $"{text} mixes a ratio with a unit") : new(product, null);
    }

    /// <summary>Whether a text is meant as a unit. Rare symbols do not count, since many are also words.</summary>
    public static bool LooksLikeUnit(string text) =>
        Factors(text) is ([_, ..] factors, "")
        && factors.All(factor => factor.Symbol is "1" or "10" || IsFamiliar(factor.Symbol));

    /// <summary>With a plain minus sign for each that a word processor or a paper gives.</summary>
    public static string WithPlainMinus(string text) => Dash().Replace(text, "-");

    private static bool IsFamiliar(string symbol) =>
        UnitSymbols.Usual(symbol) is not null || UnitSymbols.IsSlip(symbol);

    /// <summary>The factors, and what is left where they stop making sense.</summary>
    private static (List<(string Symbol, double Power)> Factors, string Left) Factors(string text)
    {
        if (text.Length > LongestText)
        {
            return ([], text[..LongestText]);
        }

        string rest = Tidy(text);
        if (rest is "-" or "1")
        {
            return ([("1", 1)], "");
        }

        var factors = new List<(string, double)>();
        while (Factor().Match(rest) is { Success: true } match)
        {
            string symbol = match.Groups["symbol"].Value;
            var written = match.Groups["power"];
            double power = written.Success ? double.Parse(written.Value, CultureInfo.InvariantCulture) : 1;
            power /= match.Groups["half"].Success ? 2 : 1;
            int sign = match.Groups["over"].Success ? -1 : 1;

            // In Jm-2 the power belongs to the metre alone.
            if (written.Success && sign > 0 && Glued().Match(symbol) is { Success: true } glued)
            {
                factors.Add((glued.Groups[1].Value, 1));
                symbol = glued.Groups[2].Value;
            }

            factors.Add((symbol, sign * power));
            rest = rest[match.Length..];
        }

        return (factors, rest.Trim());
    }

    private static string Tidy(string text)
    {
        // The Greek mu and the angstrom sign look like the micro sign and the Swedish letter.
        string plain = WithPlainMinus(text).Replace('\u03bc', '\u00b5').Replace('\u212b', '\u00c5');
        plain = plain.Replace("$", "").Replace("**", "^").Replace("½", "^0.5").Replace('×', '*');
        plain = Superscript()
            .Replace(plain, run => "^" + string.Concat(run.Value.Select(sign => Lowered[Raised.IndexOf(sign)])));
        plain = OriginSuperscript().Replace(plain, "^$1");
        plain = Root().Replace(plain, " ${length}^0.5");
        plain = Per().Replace(plain.Replace("per cent", "%"), "/");
        return Count().Replace(plain, "").Trim();
    }

    [GeneratedRegex("[\u2212\u2010-\u2014]")]
    private static partial Regex Dash();

    [GeneratedRegex($"[{Raised}]+")]
    private static partial Regex Superscript();

    [GeneratedRegex(@"\\\+(\([^)]*\))")]
    private static partial Regex OriginSuperscript();

    [GeneratedRegex(@"(?:√|sqrt)\s*(?:\((?<length>\p{L}+)\)|(?<length>\p{L}+))")]
    private static partial Regex Root();

    [GeneratedRegex(@"\bper\b", RegexOptions.IgnoreCase)]
    private static partial Regex Per();

    // What is counted, as in 1/mm or cracks/mm, adds nothing to the unit.
    [GeneratedRegex(@"(?<=^|\s)(?:(?:1|#|no\.?|number)(?=\s*/)|(?:cracks?|counts?)\b)", RegexOptions.IgnoreCase)]
    private static partial Regex Count();

    [GeneratedRegex(@"^([kMGm]?(?:J|N|Pa))([cmµun]?m)$")]
    private static partial Regex Glued();

    [GeneratedRegex(
        """
            ^\s* (?: (?<over>/) | [*·⋅∙.] | x(?=\s*10\^) )? \s*
            (?<symbol> [\p{L}%‰]+ | 10(?=\^) )
            (?: \^ [({] (?<power>[-+]?[0-9]+(?:\.[0-9]+)?) (?<half>/2)? [)}]
              | \^? (?<power>[-+]?[0-9]+(?:\.[0-9]+)?) (?<half>/2)? )?
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Factor();
}
