using System.Globalization;
using System.Text.RegularExpressions;

namespace ThinFilm.Hpc.Cases;

/// <summary>A kind of physical quantity.</summary>
/// <param name="InSi">The size of a unit in SI, or null if it is not a unit of this kind.</param>
internal sealed record Measure(Func<string, double?> InSi, string Description)
{
    /// <summary>A text such as "150 GPa" in SI; null for anything else, a bare number included.</summary>
    public double? Parse(object value) =>
        value is string text && Units.Split(text) is var (number, unit) ? number * InSi(unit) : null;

    /// <summary>Which part of a value is wrong; null if it can be read, or there is nothing to add.</summary>
    public string? Objection(object value) =>
        value switch
        {
            object[] list => list.Select(Objection).FirstOrDefault(objection => objection is not null),
            double and not 0.0 => "it has no unit",
            string text when Parse(text) is null => Units.Split(text) switch
            {
                null => char.IsAsciiDigit(text.TrimEnd().LastOrDefault())
                    ? "it has no unit"
                    : "it must start with a number",
                (_, [',' or '.' or '\'' or (>= '0' and <= '9'), >= '0' and <= '9', ..]) =>
                    "write the number with a decimal point, and no mark between thousands",
                var (_, unit) => Units.Objection(unit),
            },
            _ => null,
        };
}

/// <summary>The kinds of quantity in a case, each by its powers of force and length.</summary>
internal static partial class Units
{
    public static readonly Measure Stress = Of(1, -2, "a stress with its unit, such as \"150 GPa\"");
    public static readonly Measure Distance = Of(0, 1, "a length with its unit, such as \"80 nm\"");
    public static readonly Measure Strain = Of(0, 0, "a strain with its unit, such as \"1.5 %\"");
    public static readonly Measure EnergyPerArea = Of(1, -1, "an energy per area, such as \"35 J/m^2\"");
    public static readonly Measure StressPerLength = Of(1, -3, "a stiffness per area, such as \"2 GPa/um\"");
    public static readonly Measure PerLength = Of(0, -1, "a number per length, such as 1/mm");
    public static readonly Measure StressIntensity = Of(1, -1.5, "a stress intensity, such as \"2.3 MPa m^0.5\"");

    public static (double Number, string Unit)? Split(string text) =>
        NumberAndUnit().Match(UnitExpression.WithPlainMinus(text).Trim()) is { Success: true } match
            ? (double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture), match.Groups[2].Value)
            : null;

    /// <summary>What is wrong with a unit that a measure has refused.</summary>
    public static string Objection(string unit)
    {
        var parsed = UnitExpression.Parse(unit);
        string kind = parsed.Size switch
        {
            { Force: 0, Length: 0 } => "a ratio",
            { Force: 0, Length: 1 } => "a length",
            { Force: 0, Length: -1 } => "a number per length",
            { Force: 1, Length: 0 } => "a force",
            { Force: 1, Length: 1 } => "an energy",
            { Force: 1, Length: -1 } => "an energy per area",
            { Force: 1, Length: -2 } => "a stress",
            _ => "another quantity",
        };
        return parsed.Objection ?? $"{unit} is the unit of {kind}";
    }

    private static Measure Of(double force, double length, string description) =>
        new(
            unit =>
                UnitExpression.Parse(unit).Size is { } size && (size.Force, size.Length) == (force, length)
                    ? size.Si
                    : null,
            description
        );

    [GeneratedRegex(@"^((?>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?))\s*(\S.*)$")]
    private static partial Regex NumberAndUnit();
}
