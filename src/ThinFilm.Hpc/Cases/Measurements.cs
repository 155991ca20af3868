using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Cases;

/// <summary>Measured crack densities against load, in scaled units.</summary>
internal sealed record Measurements(double[] Load, double[] Density)
{
    private const string Strain = "strain";
    private const string CrackDensity = "crack density";

    /// <summary>The [measurements] section; null if there is none.</summary>
    public static Measurements? Read(CaseReader reader, PhysicalScales? scales) => reader.ReadFile("measurements.file", Limits.TableBytes, (path, bytes, _) =>
    {
        var table = new Table(path, bytes, cell => Table.NameAndUnit(cell).Name is Strain or CrackDensity or "load", scales is null ? "load and crack density" : "strain (%) and crack density (1/mm), in those or other units");
        var nonnegative = new Allowed(value => value >= 0, "a number that is not negative");
        return scales is null
            ? new Measurements(table.Column("load", null, nonnegative), table.Column(CrackDensity, null, nonnegative))
            : new Measurements(
                [.. table.Column(Strain, Units.Strain, nonnegative).Select(strain => strain / scales.Strain)],
                [.. table.Column(CrackDensity, Units.PerLength, nonnegative).Select(density => density * scales.Length)]);
    });
}
