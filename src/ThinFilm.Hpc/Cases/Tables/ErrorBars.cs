using System.Text.RegularExpressions;

namespace ThinFilm.Hpc.Cases.Tables;

/// <summary>
/// Finds the errors of one column. In doubt there are none, with a warning: the points stand without them.
/// </summary>
/// <param name="namesOwner">Recognises the names of the quantity whose errors are sought.</param>
internal sealed partial class ErrorBars(Table table, int owner, Measure? measure, Func<string, bool> namesOwner)
{
    /// <summary>The column that Read took the errors from, if it took one.</summary>
    public int? Column { get; private set; }

    public static bool IsErrorHeading(Heading heading) => ErrorWord().IsMatch(Words(heading));

    /// <summary>In the owner's SI unit, and NaN where a row has none; null if no row has one.</summary>
    public double[]? Read(Reading[] readings)
    {
        if (readings.Any(reading => double.IsFinite(reading.Error)))
        {
            return Array.ConvertAll(readings, reading => reading.Error);
        }

        int[] candidates = Array.FindAll(table.Find(IsErrorHeading), BelongsToOwner);
        try
        {
            if (candidates is [var column])
            {
                double[] errors = FromColumn(column, readings);
                Column = column;
                return errors.Any(double.IsFinite) ? errors : null;
            }

            Table.Refuse(
                candidates
                    .Skip(1)
                    .Select(other => $"{table.Origin}: {table.Headings[other].Text} is a second column of errors")
            );
        }
        catch (InputException doubt)
        {
            table.Warnings.Add($"no error bars are drawn: {doubt.Message.Split('\n')[0].TrimEnd('?')}.");
        }

        return null;
    }

    private static string Words(Heading heading) =>
        Heading.Words($"{heading.Title.Replace("+/-", "±")} {heading.After}");

    /// <summary>What a heading says that its errors are of; empty if it does not say.</summary>
    private static string Subject(Heading heading) =>
        Heading.Words(Filler().Replace(ErrorWord().Replace(Words(heading), " "), " "));

    private bool BelongsToOwner(int column)
    {
        var heading = table.Headings[column];
        if (Subject(heading) is not "" and var subject)
        {
            return subject == "y" || namesOwner(subject);
        }

        // A unit such as 1/mm says whose error it is; without one, it is that of the column before.
        int before = table
            .Find(other => other.Text != "" && !IsErrorHeading(other))
            .LastOrDefault(other => other < column, -1);
        bool followsOwner = before == owner;
        bool followsLike = before >= 0 && measure?.InSi(table.Headings[before].Unit) is not null;
        return followsOwner || (!followsLike && measure?.InSi(heading.Unit) is not null);
    }

    private double[] FromColumn(int column, Reading[] readings)
    {
        var heading = table.Headings[column];
        double[] Numbers(Measure? kind) =>
            new NumberColumn(table, column, kind)
            {
                Allowed = new(value => value >= 0, "a number that is not negative"),
                IsGap = cell => Measurements.IsBlank(cell) || cell.Equals("nan", StringComparison.OrdinalIgnoreCase),
            }.Values();

        bool saysRelative = heading.Name.Split(' ').Any(word => word is "rel" or "relative");
        if (heading.Unit == "%" || saysRelative)
        {
            return saysRelative || Subject(heading) != ""
                ? [.. Numbers(Units.Strain).Zip(readings, (share, reading) => share * Math.Abs(reading.Value))]
                : throw new InputException(
                    $"{table.Origin}: {heading.Text} could be the strain's error or a relative one; "
                        + "head it \"relative error (%)\""
                );
        }

        bool hasUnit =
            heading.Unit != "" || table.Rows.Any(row => measure?.Parse(row[column].Replace(',', '.')) is not null);
        return hasUnit
            ? Numbers(measure)
            : [.. Numbers(null).Zip(readings, (error, reading) => error * reading.Factor)];
    }

    [GeneratedRegex(
        @"±|(?:\b|(?<=\b[xy]))"
            + @"(?:std(?:ev|dev|err)?|stdv|st dev|s ?d|se|sem|err?|errors?|dev|deviation|uncertainty)\b"
    )]
    private static partial Regex ErrorWord();

    [GeneratedRegex(@"\b(?:standard|of|in|the|mean|bars?|rel|relative|abs|absolute)\b")]
    private static partial Regex Filler();
}
