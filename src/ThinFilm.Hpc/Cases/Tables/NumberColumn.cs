using System.Globalization;
using System.Text.RegularExpressions;

namespace ThinFilm.Hpc.Cases.Tables;

/// <summary>A cell's number in SI.</summary>
/// <param name="Error">What follows ±, or NaN.</param>
/// <param name="Factor">The size of the cell's unit.</param>
internal readonly record struct Reading(double Value, double Error, double Factor);

/// <summary>The numbers of a column, by the unit in its heading or in each cell.</summary>
/// <param name="measure">Null for scaled numbers, which have no unit.</param>
internal sealed partial class NumberColumn(Table table, int column, Measure? measure)
{
    private readonly Heading heading = table.Headings[column];

    public Allowed Allowed { get; init; } = new(_ => true, "a number");

    /// <summary>Recognises cells that may hold no number. They are read as NaN.</summary>
    public Func<string, bool> IsGap { get; init; } = _ => false;

    public static bool AreSame(string unit, string other) =>
        unit == other
        || (
            UnitExpression.Parse(unit).Size is { } one
            && UnitExpression.Parse(other).Size is { } two
            && (one.Force, one.Length) == (two.Force, two.Length)
            && Math.Abs((one.Si / two.Si) - 1) < 1e-12
        );

    public double[] Values() => Array.ConvertAll(Read(), reading => reading.Value);

    public Reading[] Read()
    {
        string unit = table.UnitOf(column);

        // Under "cracks / mm" the slash can only mean "per".
        if (heading.HasSlash && measure == Units.PerLength && Units.Distance.InSi(unit) is not null)
        {
            unit = $"1/{unit}";
        }

        double? factor = unit == "" ? null : FactorOf(unit, table.Origin);
        var readings = table.Rows.ConvertAll(row =>
            IsGap(row[column]) ? new(double.NaN, double.NaN, 1) : Read(row, factor)
        );
        Table.Refuse(
            table
                .Rows.Where((_, k) => readings[k] is null)
                .Select(row =>
                    $"{row.Origin}: {heading.Name}: must be {Allowed.Description}, not \"{row[column]}\""
                    + (Thousands().IsMatch(row[column]) ? "; write it with no separator between thousands" : "")
                )
        );
        return [.. readings.Select(reading => reading!.Value)];
    }

    private double FactorOf(string unit, string origin)
    {
        if (measure is null)
        {
            return unit is "-" or "1" or "–"
                ? 1
                : throw new InputException(
                    $"{origin}: {heading.Text}: this column is in scaled units; remove the unit"
                );
        }

        return measure.InSi(unit)
            ?? throw new InputException(
                $"{origin}: {heading.Text}: must be {measure.Description}; {Units.Objection(unit)}"
            );
    }

    /// <summary>Null if the cell is not an allowed number.</summary>
    private Reading? Read(TableRow row, double? ofHeading)
    {
        // In "(3.5 ± 0.2) mm" the unit belongs to both numbers, as it does without the brackets.
        string[] parts = PlusMinus().Split(Brackets().Replace(row[column], "$1$2"));
        var numbers = Array.ConvertAll(parts, part => Split(table.WithDecimalPoint(row, column, part)));
        if (
            numbers is not [var (value, unit), ..]
            || numbers.Length > 2
            || numbers.Contains(null)
            || !Allowed.Accepts(value)
        )
        {
            return null;
        }

        (double error, string errorUnit) = numbers.ElementAtOrDefault(1) ?? (double.NaN, "");
        bool isRelative = errorUnit == "%" && measure != Units.Strain;
        unit = unit == "" && !isRelative && ofHeading is null ? errorUnit : unit;
        double factor = FactorOfCell(row, unit, ofHeading, value);
        double errorFactor = factor;
        if (errorUnit != "")
        {
            errorFactor = isRelative ? Math.Abs(factor * value) / 100 : FactorOf(errorUnit, row.Origin);
        }

        return error < 0 ? null : new Reading(factor * value, errorFactor * error, factor);
    }

    private double FactorOfCell(TableRow row, string unit, double? ofHeading, double value)
    {
        if (unit == "")
        {
            // Zero is zero in any unit.
            return ofHeading
                ?? (
                    measure is null || value == 0
                        ? 1
                        : throw new InputException(
                            $"{table.Origin}: {heading.Text}: needs its unit, as in \"{heading.Title} (unit)\", "
                                + $"on a second row or in every cell, and line {row.Line} has none; it holds {measure.Description}"
                        )
                );
        }

        double factor = FactorOf(unit, row.Origin);
        return ofHeading is double other && Math.Abs((factor / other) - 1) > 1e-12
            ? throw new InputException(
                $"{row.Origin}: {heading.Text}: {row[column]} is not in the heading's unit; keep one"
            )
            : factor;
    }

    private static (double Number, string Unit)? Split(string text)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
        {
            return double.IsFinite(number) ? (number, "") : null;
        }

        // What is left of 1,234.5 or 1 234 is no unit.
        return Units.Split(text) is { } split && double.IsFinite(split.Number) && !RestOfNumber().IsMatch(split.Unit)
            ? split
            : null;
    }

    [GeneratedRegex(@"\s*(?:±|\+/?[-−])\s*")]
    private static partial Regex PlusMinus();

    [GeneratedRegex(@"^\((.*(?:±|\+/?-).*?)\)(.*)$")]
    private static partial Regex Brackets();

    [GeneratedRegex(@"\d[\s'’]\d{3}|\d[.,]\d{3}[.,]\d")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^[.,'’]?[0-9](?!/|0\^)")]
    private static partial Regex RestOfNumber();
}
