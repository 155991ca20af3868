using ThinFilm.Hpc.Cases;

namespace ThinFilm.Tests.Numerics;

public class UnitTests
{
    [TestCase("stress", 2e6, "2 N/mm2", "2 N mm-2", "2 Mpa", "2\u00a0MPa", "2\u202fMN/m²")]
    [TestCase("stress", 2e6, "2 x 10^3 kPa", "2e-3 gpa", "20 bar")]
    [TestCase("stress", -2e6, "−2 MPa", "–2 MPa", "-2e−3 GPa")]
    [TestCase("stress", 9806650, "1 kgf/mm²")]
    [TestCase("length", 2e-6, "2 microns", "2 μm", "2 UM", "2 Micrometres", "2e4 Å", "2e4 \u212b", "2000nm")]
    [TestCase("length", 0.0254, "1 in", "1000 mil")]
    [TestCase("energy", 35, "35 J m^-2", "35 J·m⁻²", "35 Jm-2", "35 J.m^{-2}", "35 J/m**2", "35 N/m", "35000 erg/cm2")]
    [TestCase("intensity", 2e6, "2 MPa m1/2", "2 MPa·m^(1/2)", "2 MPa m½", "2 MPam^0.5", "2 MN m^-3/2", "2 MN/m^1.5")]
    [TestCase("density", 5e3, "5 mm⁻¹", "5 mm−1", "5 cracks per mm", "5 #/mm", "5 1/mm", "5 mm/mm2")]
    [TestCase("strain", 0.002, "0.2 percent", "2 ‰", "2000 µε", "2 mm/m", "0.002 -", "0.002 mm/mm")]
    public void EverySpellingGivesTheSameValue(string kind, double si, params string[] texts) =>
        Assert.That(texts.Select(text => Of(kind).Parse(text) ?? 0), Is.All.EqualTo(si).Within(1e-10).Percent);

    [TestCase("length", "80 NM", "nautical miles; did you mean nm?")]
    [TestCase("length", "80 Mm", "megametres; did you mean mm?")]
    [TestCase("length", "80 km", "km is absurd")]
    [TestCase("length", "80 micorns", "did you mean microns?")]
    [TestCase("length", "80 GPa", "GPa is the unit of a stress")]
    [TestCase("length", "80 nm %", "mixes a ratio")]
    [TestCase("stress", "150 mpa", "millipascals; did you mean MPa?")]
    [TestCase("stress", "1,5 GPa", "decimal point")]
    [TestCase("stress", "1 500 MPa", "between thousands")]
    [TestCase("stress", "10^3 MPa", "not understood")]
    [TestCase("stress", "150", "no unit")]
    [TestCase("energy", "35 J/qq2", "qq is not a known unit")]
    public void ARefusalNamesThePartThatIsWrong(string kind, string text, string cause) =>
        Assert.That(Of(kind).Objection(text), Does.Contain(cause));

    private static Measure Of(string kind) =>
        kind switch
        {
            "stress" => Units.Stress,
            "length" => Units.Distance,
            "energy" => Units.EnergyPerArea,
            "intensity" => Units.StressIntensity,
            "density" => Units.PerLength,
            _ => Units.Strain,
        };
}
