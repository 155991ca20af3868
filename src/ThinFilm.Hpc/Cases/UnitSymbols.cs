using System.Globalization;
using UnitsNet;
using UnitsNet.Units;

namespace ThinFilm.Hpc.Cases;

/// <summary>A unit's size in SI, and its powers of force and of length, which span all that a case measures.</summary>
internal readonly record struct UnitSize(double Si, double Force, double Length)
{
    public static readonly UnitSize One = new(1, 0, 0);

    public UnitSize Times(UnitSize other, double power) =>
        new(Si * Math.Pow(other.Si, power), Force + (power * other.Force), Length + (power * other.Length));
}

/// <summary>
/// Single units, such as GPa or microns: the usual ones in every spelling, and rare ones by UnitsNet.
/// </summary>
internal static class UnitSymbols
{
    /// <summary>Here the letter case tells one unit from another.</summary>
    private static readonly Dictionary<string, UnitSize> ExactCase = Index(
        StringComparer.Ordinal,
        ("m", Metres(1)),
        ("mm", Metres(1e-3)),
        ("nm", Metres(1e-9)),
        ("pm", Metres(1e-12)),
        ("A", Metres(1e-10)),
        ("MPa Mpa MPA", Pascals(1e6)),
        ("mJ", Joules(1e-3)),
        ("N", Newtons(1)),
        ("mN", Newtons(1e-3)),
        ("MN", Newtons(1e6))
    );

    private static readonly Dictionary<string, UnitSize> AnyCase = Index(
        StringComparer.OrdinalIgnoreCase,
        ("metre meter metres meters", Metres(1)),
        ("cm", Metres(1e-2)),
        ("inch inches", Metres(0.0254)),
        ("millimetre millimeter millimetres millimeters", Metres(1e-3)),
        ("µm um µ micron microns micrometre micrometer micrometres micrometers", Metres(1e-6)),
        ("nanometre nanometer nanometres nanometers", Metres(1e-9)),
        ("Å angstrom angstroms ångström ångströms", Metres(1e-10)),
        ("kÅ", Metres(1e-7)),
        ("Pa pascal pascals", Pascals(1)),
        ("kPa", Pascals(1e3)),
        ("megapascal megapascals", Pascals(1e6)),
        ("GPa gigapascal gigapascals", Pascals(1e9)),
        ("TPa", Pascals(1e12)),
        ("J joule joules", Joules(1)),
        ("kJ", Joules(1e3)),
        ("µJ uJ", Joules(1e-6)),
        ("kN", Newtons(1e3)),
        ("GN", Newtons(1e9)),
        ("µN uN", Newtons(1e-6)),
        ("% pct percent", Ratio(1e-2)),
        ("‰ permille", Ratio(1e-3)),
        ("millistrain", Ratio(1e-3)),
        ("ppm µε ue microstrain µstrain", Ratio(1e-6)),
        ("ppb", Ratio(1e-9))
    );

    /// <summary>Slips of the shift key that spell a real unit, or could: what that is, and what was meant.</summary>
    private static readonly Dictionary<string, (string Meaning, string Likely)> Slips = new()
    {
        ["NM"] = ("nautical miles", "nm"),
        ["Nm"] = ("newton metres", "nm"),
        ["nM"] = ("nanomolar", "nm"),
        ["M"] = ("nautical miles", "m"),
        ["Mm"] = ("megametres", "mm"),
        ["MM"] = ("megametres", "mm"),
        ["mM"] = ("millimolar", "mm"),
        ["mPa"] = ("millipascals", "MPa"),
        ["mpa"] = ("millipascals", "MPa"),
        ["mPA"] = ("millipascals", "MPa"),
        ["MJ"] = ("megajoules", "mJ"),
        ["Mj"] = ("megajoules", "mJ"),
    };

    /// <summary>Null for a symbol that is rare, absurd or unknown.</summary>
    public static UnitSize? Usual(string symbol) =>
        ExactCase.TryGetValue(symbol, out var size) || AnyCase.TryGetValue(symbol, out size) ? size : null;

    public static bool IsSlip(string symbol) => Slips.ContainsKey(symbol);

    /// <summary>Null for a symbol that is absurd or unknown.</summary>
    public static UnitSize? Find(string symbol)
    {
        if (Usual(symbol) is { } usual)
        {
            return usual;
        }

        return !IsSlip(symbol) && Rare(symbol) is { } rare && !IsAbsurd(rare) ? rare : null;
    }

    /// <summary>Why Find gives nothing.</summary>
    public static string Objection(string symbol)
    {
        if (Slips.TryGetValue(symbol, out var slip))
        {
            return $"{symbol} would be {slip.Meaning}; did you mean {slip.Likely}?";
        }

        if (Rare(symbol) is { } rare)
        {
            string usual = rare.Force == 0 ? "nm, µm or mm" : "MPa or GPa";
            return $"{symbol} is absurd for a thin film; did you mean {usual}?";
        }

        // Any two short symbols are close to each other, so only words get a suggestion.
        string? nearest = symbol.Length > 4 ? Spelling.Nearest(symbol.ToLowerInvariant(), AnyCase.Keys) : null;
        return $"{symbol} is not a known unit{(nearest is null ? "" : $"; did you mean {nearest}?")}";
    }

    // Nobody measures a film in units longer than a metre, or its stress in units under a pascal.
    private static bool IsAbsurd(UnitSize size) =>
        size is { Force: 0, Length: 1, Si: > 1 or < 1e-12 } or { Force: 1, Length: -2, Si: < 1 };

    private static UnitSize? Rare(string symbol)
    {
        if (Known<LengthUnit>(symbol) is { } length)
        {
            return Metres(Length.From(1, length).Meters);
        }

        if (Known<PressureUnit>(symbol) is { } pressure)
        {
            return Pascals(Pressure.From(1, pressure).Pascals);
        }

        if (Known<ForceUnit>(symbol == "lb" ? "lbf" : symbol) is { } force)
        {
            return Newtons(Force.From(1, force).Newtons);
        }

        return Known<EnergyUnit>(symbol) is { } energy ? Joules(Energy.From(1, energy).Joules) : null;
    }

    private static TUnit? Known<TUnit>(string symbol)
        where TUnit : struct, Enum =>
        UnitsNetSetup.Default.UnitParser.TryParse(symbol, CultureInfo.InvariantCulture, out TUnit unit) ? unit : null;

    private static Dictionary<string, UnitSize> Index(
        StringComparer comparer,
        params (string Names, UnitSize Size)[] units
    ) => units.SelectMany(unit => unit.Names.Split(' ').Select(name => (name, unit.Size))).ToDictionary(comparer);

    private static UnitSize Metres(double si) => new(si, 0, 1);

    private static UnitSize Pascals(double si) => new(si, 1, -2);

    private static UnitSize Newtons(double si) => new(si, 1, 0);

    private static UnitSize Joules(double si) => new(si, 1, 1);

    private static UnitSize Ratio(double si) => new(si, 0, 0);
}
