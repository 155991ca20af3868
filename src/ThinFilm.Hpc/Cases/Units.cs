using System.Globalization;
using System.Text.RegularExpressions;
using UnitsNet;
using UnitsNet.Units;

namespace ThinFilm.Hpc.Cases;

/// <summary>A kind of physical quantity.</summary>
/// <param name="InSi">The size of a unit in SI, or null if it is not a unit of this kind.</param>
internal sealed record Measure(Func<string, double?> InSi, string Description)
{
    /// <summary>A text such as "150 GPa" in SI; null for anything else, a bare number included.</summary>
    public double? Parse(object value) => value is string text && Units.Split(text) is var (number, unit) ? number * InSi(unit) : null;
}

/// <summary>Units, through UnitsNet. It has none for toughness or for stiffness per area, so those are composed from ones it has.</summary>
internal static partial class Units
{
    public static readonly Measure Stress = new(Pascals, "a stress with its unit, such as \"150 GPa\"");
    public static readonly Measure Distance = new(Metres, "a length with its unit, such as \"80 nm\"");

    public static readonly Measure Strain = new(
        unit => unit is "-" or "1" or "m/m" or "mm/mm" ? 1 : Known<RatioUnit>(unit) is { } ratio ? Ratio.From(1, ratio).DecimalFractions : null,
        "a strain with its unit, such as \"1.5 %\"");

    public static readonly Measure EnergyPerArea = new(unit => Over(unit, Joules, 2) ?? Over(unit, Newtons, 1), "an energy per area, such as \"35 J/m^2\"");
    public static readonly Measure StressPerLength = new(unit => Over(unit, Pascals, 1) ?? Over(unit, Newtons, 3), "a stiffness per area, such as \"2 GPa/um\"");

    public static readonly Measure PerLength = new(
        unit => Reciprocal().Match(unit) is { Success: true } match ? 1 / Metres(match.Groups["length"].Value) : null, "a number per length, such as 1/mm");

    public static readonly Measure StressIntensity = new(
        unit => TimesRootLength().Match(unit) is { Success: true } match && Metres(match.Groups["length"].Value) is double length ? Pascals(match.Groups["stress"].Value) * Math.Sqrt(length) : null,
        "a stress intensity, such as \"2.3 MPa m^0.5\"");

    public static (double Number, string Unit)? Split(string text) =>
        NumberAndUnit().Match(text.Trim()) is { Success: true } match ? (double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture), match.Groups[2].Value) : null;

    private static double? Pascals(string unit) => Known<PressureUnit>(unit) is { } known ? Pressure.From(1, known).Pascals : null;

    private static double? Joules(string unit) => Known<EnergyUnit>(unit) is { } known ? Energy.From(1, known).Joules : null;

    private static double? Newtons(string unit) => Known<ForceUnit>(unit) is { } known ? Force.From(1, known).Newtons : null;

    private static double? Metres(string unit) =>
        Known<LengthUnit>(unit is "um" or "μm" or "micron" ? "µm" : unit) is { } known ? Length.From(1, known).Meters : null;

    private static TUnit? Known<TUnit>(string unit)
        where TUnit : struct, Enum => UnitsNetSetup.Default.UnitParser.TryParse(unit.Trim(), CultureInfo.InvariantCulture, out TUnit known) ? known : null;

    private static double? Over(string unit, Func<string, double?> numerator, int power) =>
        Quotient().Match(unit) is { Success: true } match && (match.Groups["power"].Value switch { "" => 1, "2" or "²" => 2, _ => 3 }) == power && Metres(match.Groups["length"].Value) is double length
            ? numerator(match.Groups["top"].Value) / Math.Pow(length, power)
            : null;

    [GeneratedRegex(@"^((?>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?))\s*(\S.*)$")]
    private static partial Regex NumberAndUnit();

    [GeneratedRegex(@"^(?<top>[^/]+)/\s*(?<length>\p{L}+)\^?(?<power>[23²³]?)$")]
    private static partial Regex Quotient();

    [GeneratedRegex(@"^(?:(?:1|cracks)?\s*(?:/|per )\s*(?<length>\p{L}+)|(?<length>\p{L}+)(?:\^?-1|⁻¹))$")]
    private static partial Regex Reciprocal();

    [GeneratedRegex(@"^(?<stress>\p{L}+?)(?:[\s*·.]*(?:√|sqrt)\s*\(?(?<length>\p{L}+)\)?|[\s*·.]+(?<length>\p{L}+)\^?(?:0\.5|\(?1/2\)?|½))$")]
    private static partial Regex TimesRootLength();
}
