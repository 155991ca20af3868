using System.Text.RegularExpressions;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace ThinFilm.Hpc.Cases;

/// <summary>A number (double), text, bool or list (object[]) from a case, and where it was written.</summary>
internal sealed record CaseValue(object Value, string Origin);

/// <summary>The keys of a case file as written, flattened to lower-case dotted names, before any is checked.</summary>
internal sealed partial class CaseDocument
{
    /// <summary>The origin of values given on the command line.</summary>
    public const string CommandLine = "--set";

    /// <summary>The one section that may be repeated. Its keys are numbered from 1, as in crack.2.at.</summary>
    public const string RepeatedSection = "crack";

    private CaseDocument(string source) => Source = source;

    /// <summary>The file's path, as the user gave it.</summary>
    public string Source { get; }

    public OrderedDictionary<string, CaseValue> Values { get; private init; } = [];

    /// <summary>What could not be parsed. The other keys are still checked, so that all faults are shown at once.</summary>
    public List<string> Faults { get; private init; } = [];

    /// <summary>The keys on lines that could not be parsed, which therefore are not missing.</summary>
    public HashSet<string> Garbled { get; private init; } = [];

    public static CaseDocument Load(string path) =>
        Parse(TextFile.Decode(TextFile.ReadBytes(path, Limits.CaseFileBytes)), path);

    public static CaseDocument Parse(string text, string source)
    {
        var document = new CaseDocument(source);
        string[] lines = text.Split('\n');
        var syntax = document.ParseLeniently(lines);
        foreach (var pair in syntax.KeyValues)
        {
            document.Add("", pair);
        }

        int cracks = 0;
        foreach (var table in syntax.Tables)
        {
            string name = NameOf(table.Name!);
            if (table is TableArraySyntax && name == RepeatedSection)
            {
                name += $".{++cracks}";
                if (!table.Items.Any())
                {
                    document.Faults.Add(
                        $"{source}:{table.Span.Start.Line + 1}: this [[{RepeatedSection}]] is empty; say where it is, or remove it"
                    );
                }
            }
            else if (table is TableArraySyntax)
            {
                document.Faults.Add(
                    $"{source}:{table.Span.Start.Line + 1}: write [{NameOf(table.Name!)}] with single brackets"
                );
            }

            foreach (var pair in table.Items)
            {
                document.Add($"{name}.", pair);
            }
        }

        return document;
    }

    /// <summary>A value typed outside a file: TOML if it parses as that, else plain text.</summary>
    public static object ParseValue(string text)
    {
        var parsed = Parse($"value = {text}", "value");
        return parsed is { Faults.Count: 0, Values.Count: 1 } && parsed.Values.TryGetValue("value", out var found)
            ? found.Value
            : text.Trim();
    }

    /// <summary>A copy with --set assignments, each as key=value. One may replace a sweep's list with a range, or the reverse.</summary>
    public CaseDocument With(IEnumerable<string> assignments) => assignments.Aggregate(this, (document, assignment) =>
        {
            string[] parts = assignment.Split('=', 2);
            string key =
                parts.Length == 2
                    ? parts[0].Trim().Replace("\"", "", StringComparison.Ordinal).ToLowerInvariant()
                    : throw new InputException(
                        $"--set {assignment}: write it as key=value, such as --set model.ell=0.1"
                    );
            var range = parts[1].TrimStart().StartsWith('{') ? Parse($"value = {parts[1]}", CommandLine) : null;
            return range is { Faults.Count: 0 }
                ? document
                    .Without(key)
                    .With(
                        range.Values.Select(part =>
                            KeyValuePair.Create(
                                key + part.Key["value".Length..],
                                part.Value with
                                {
                                    Origin = CommandLine,
                                }
                            )
                        )
                    )
                : document
                    .Without([
                        .. document.Values.Keys.Where(other => other.StartsWith($"{key}.", StringComparison.Ordinal)),
                    ])
                    .With([KeyValuePair.Create(key, new CaseValue(ParseValue(parts[1]), CommandLine))]);
        });

    public CaseDocument With(IEnumerable<KeyValuePair<string, CaseValue>> changes)
    {
        var copy = new CaseDocument(Source)
        {
            Values = new(Values),
            Faults = [.. Faults],
            Garbled = Garbled,
        };
        foreach (var (key, value) in changes)
        {
            copy.Values[key] = value;
        }

        return copy;
    }

    /// <summary>A copy with one value changed, by the program rather than by the user.</summary>
    public CaseDocument With(string key, object value) =>
        With([KeyValuePair.Create(key, new CaseValue(value, Source))]);

    /// <summary>A copy without some keys or whole sections.</summary>
    public CaseDocument Without(params string[] names) =>
        new(Source)
        {
            Values = new(
                Values.Where(pair =>
                    !names.Any(name => pair.Key == name || pair.Key.StartsWith($"{name}.", StringComparison.Ordinal))
                )
            ),
            Faults = [.. Faults],
            Garbled = Garbled,
        };

    private static string NameOf(KeySyntax key) =>
        string.Join(
                '.',
                key.DotKeys.Select(part => part.Key)
                    .Prepend(key.Key)
                    .Select(part => part is StringValueSyntax quoted ? quoted.Value : ((BareKeySyntax)part!).Key!.Text)
            )
            .Trim()
            .ToLowerInvariant();

    private static object Convert(ValueSyntax? value) =>
        value switch
        {
            FloatValueSyntax number => number.Value,
            IntegerValueSyntax number => (double)number.Value,
            BooleanValueSyntax flag => flag.Value,
            StringValueSyntax text => text.Value ?? "",
            ArraySyntax list => list.Items.Select(item => Convert(item.Value)).ToArray(),
            _ => value?.ToString().Trim() ?? "",
        };

    private static string Advice(string line, string parserMessage) =>
        DecimalComma().Match(line) is { Success: true } number
            ? $"write the number with a decimal point: {number.Groups[1]}.{number.Groups[2]}"
        : line.AsSpan().IndexOfAny("“”‘’„") >= 0 ? "use straight quotes: \"text\""
        : BareText().Match(line) is { Success: true } word
            ? $"put text in quotes, and write numbers as 0.5 or 1e-3: \"{word.Groups[1].Value.Trim()}\""
        : $"not valid TOML ({parserMessage.TrimEnd('.')})";

    [GeneratedRegex(@"=\s*([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)\s*(#|$)")]
    private static partial Regex DecimalComma();

    [GeneratedRegex(@"=\s*([^\s""'\[{#][^#]*)")]
    private static partial Regex BareText();

    [GeneratedRegex(@"(?<==\s*)(true|false|inf)(?=\s*(#|$))", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();

    /// <summary>Reports the first line that the parser rejects, mends or blanks it, and tries again.</summary>
    private DocumentSyntax ParseLeniently(string[] lines)
    {
        RefuseDeepNesting(lines);
        for (int attempt = 0; attempt < 4 * Limits.FaultsShown && Faults.Count < Limits.FaultsShown; attempt++)
        {
            var syntax = SyntaxParser.Parse(string.Join('\n', lines), Source, validate: false);
            if (
                syntax.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error)
                is not { } error
            )
            {
                return syntax;
            }

            int number = Array.FindLastIndex(lines, Math.Clamp(error.Span.Start.Line, 0, lines.Length - 1), line =>
                line.Length > 0
            );
            string line = lines[Math.Max(number, 0)];

            // TRUE and no-break spaces come from spreadsheets and web pages, and can mean only one thing.
            string mended = Keyword().Replace(line.Replace('\u00a0', ' '), word => word.Value.ToLowerInvariant());
            lines[Math.Max(number, 0)] = mended != line ? mended : "";
            if (mended == line)
            {
                string shown = string.Concat(
                    line.Trim().Take(80).Select(letter => char.IsControl(letter) ? '?' : letter)
                );
                Faults.Add($"{Source}:{number + 1}: {shown}: {Advice(line, error.Message)}");
                Garbled.Add(line.Split('=')[0].Trim().ToLowerInvariant());
            }
        }

        throw new InputException([.. Faults, $"{Source}: too many faults; is this a TOML case file?"]);
    }

    // The parser recurses, and a stack overflow cannot be caught. Brackets in comments and texts only make this stricter.
    private void RefuseDeepNesting(string[] lines)
    {
        int depth = 0;
        for (int number = 0; number < lines.Length; number++)
        {
            foreach (char letter in lines[number].TrimStart().StartsWith('#') ? "" : lines[number])
            {
                depth = Math.Max(
                    0,
                    depth
                        + (
                            letter is '[' or '{' ? 1
                            : letter is ']' or '}' ? -1
                            : 0
                        )
                );
                if (depth > Limits.Nesting)
                {
                    throw new InputException(
                        $"{Source}:{number + 1}: brackets nest deeper than the limit of {Limits.Nesting}"
                    );
                }
            }
        }
    }

    private void Add(string prefix, KeyValueSyntax pair)
    {
        string key = prefix + NameOf(pair.Key!);
        string origin = $"{Source}:{pair.Key!.Span.Start.Line + 1}";
        if (pair.Value is InlineTableSyntax table)
        {
            foreach (var item in table.Items)
            {
                Add($"{key}.", item.KeyValue!);
            }
        }
        else if (
            key == RepeatedSection
            && pair.Value is ArraySyntax list
            && list.Items.All(item => item.Value is InlineTableSyntax)
        )
        {
            foreach (var (index, crack) in list.Items.Index())
            {
                ((InlineTableSyntax)crack.Value!)
                    .Items.ToList()
                    .ForEach(item => Add($"{key}.{index + 1}.", item.KeyValue!));
            }
        }
        else if (!Values.TryAdd(key, new CaseValue(Convert(pair.Value), origin)))
        {
            Faults.Add($"{origin}: {key}: is already set at {Values[key].Origin}; keep one of the two");
        }
    }
}
