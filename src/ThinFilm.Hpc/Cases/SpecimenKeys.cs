using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Cases;

/// <summary>A film in physical terms, and what it comes to in scaled ones.</summary>
/// <param name="Note">The resolved numbers, in words.</param>
/// <param name="Warnings">Where the membrane model does not apply.</param>
internal sealed record Specimen(FilmModel Model, PhysicalScales Scales, string Note, string[] Warnings);

/// <summary>The [specimen] section; docs/specimens.md gives the conversion.</summary>
internal static class SpecimenKeys
{
    private static readonly Allowed Positive = new(value => value > 0 && double.IsFinite(value), "positive");
    private static readonly Allowed Finite = new(double.IsFinite, "finite");

    public static Specimen Read(CaseReader reader, int dimension)
    {
        var common = ModelKeys.ReadCommon(reader, "specimen", dimension);
        double modulus = reader.Quantity("specimen.modulus", Units.Stress, Positive);
        double thickness = reader.Quantity("specimen.thickness", Units.Distance, Positive);
        double length = reader.Quantity("specimen.length", Units.Distance, Positive);
        double strength = reader.Quantity("specimen.strength", Units.Stress, Positive);
        var toughnessUnits = new Measure(
            unit => Units.EnergyPerArea.InSi(unit) ?? Units.StressIntensity.InSi(unit),
            $"{Units.EnergyPerArea.Description}, or {Units.StressIntensity.Description}"
        );
        double toughness = reader.Quantity("specimen.toughness", toughnessUnits, Positive);
        bool isIntensity =
            reader.Has("specimen.toughness")
            && Units.StressIntensity.Parse(reader.Raw("specimen.toughness").Value) is not null;
        double releaseRate = isIntensity ? toughness * toughness / modulus : toughness;
        double residualStress = reader.Quantity("specimen.residual_stress", Units.Stress, Finite, "0 Pa");
        (double layerStiffness, double layerThickness) = ReadLayer(reader);
        bool compliant = reader.Has("specimen.substrate_modulus") | reader.Has("specimen.substrate_thickness");
        double substrate = compliant
            ? reader.Quantity("specimen.substrate_modulus", Units.Stress, Positive)
                * reader.Quantity("specimen.substrate_thickness", Units.Distance, Positive)
            : 0;

        bool at1 = common.Law.Equals(StandardLaw.AT1);
        double stressUnit = at1 ? strength : strength * 16 / (3 * Math.Sqrt(6));
        double energyDensity = stressUnit * stressUnit / modulus;
        double damageLength = releaseRate / (energyDensity * (at1 ? 4 * Math.Sqrt(2) / 3 : Math.Sqrt(2)));
        double shearLag = Math.Sqrt(modulus * thickness / layerStiffness);
        var model = common with
        {
            Substrate = compliant ? Substrate.Compliant : Substrate.Stiff,
            Ell = damageLength / length,
            Lambda = shearLag / length,
            Rho = substrate / (modulus * thickness),
            ResidualStrain = residualStress * (1 - common.Poisson) / stressUnit,
        };
        var scales = new PhysicalScales(
            stressUnit / modulus,
            stressUnit,
            length,
            energyDensity * thickness * Math.Pow(length, dimension)
        );
        string note =
            $"The specimen resolves to ell = {model.Ell:g6} ({Show(damageLength)}), lambda = {model.Lambda:g6} ({Show(shearLag)})"
            + $"{(compliant ? $", rho = {model.Rho:g6}" : "")}{(residualStress != 0 ? $", residual_strain = {model.ResidualStrain:g6}" : "")} and G_c = {releaseRate:g4} J/m²; "
            + $"load 1 is a strain of {100 * scales.Strain:g6} %.";
        if (
            !reader.HasFaults
            && !(
                ModelKeys.Positive.Accepts(model.Ell)
                && ModelKeys.Positive.Accepts(model.Lambda)
                && Math.Abs(model.ResidualStrain) <= Limits.Load
                && model.Rho <= 1e12
            )
        )
        {
            reader.Fault(
                "specimen.length",
                $"ell and lambda must each be {ModelKeys.Positive.Description}; check the units, or model a shorter piece. {note}"
            );
        }

        (bool Applies, string Text)[] doubts =
        [
            (
                shearLag < 3 * thickness,
                $"the shear-lag length, {Show(shearLag)}, is under three times the film's thickness, so stress varies through the film"
            ),
            (length < 10 * thickness, "the film is less than ten times as long as it is thick"),
            (
                layerThickness > shearLag,
                $"the bonding layer is thicker than the shear-lag length, {Show(shearLag)}, so it does not deform in simple shear"
            ),
            (
                model.ResidualStrain < -0.5,
                "the residual compression is over half the strength, and the model would damage in compression as in tension"
            ),
        ];

        // Scales made from faulty values would get sound keys blamed.
        return new Specimen(
            reader.HasFaults ? common : model,
            reader.HasFaults ? new PhysicalScales(1, 1, 1e-4, 1) : scales,
            note,
            [
                .. doubts
                    .Where(doubt => doubt.Applies)
                    .Select(doubt => $"the membrane model does not apply: {doubt.Text}."),
            ]
        );
    }

    private static (double Stiffness, double Thickness) ReadLayer(CaseReader reader)
    {
        if (reader.Has("specimen.layer_stiffness"))
        {
            reader.Forbid(
                "specimen.layer_shear_modulus",
                "layer_stiffness already describes the bonding layer; keep one of the two"
            );
            reader.Forbid(
                "specimen.layer_thickness",
                "layer_stiffness already describes the bonding layer; keep one of the two"
            );
            return (reader.Quantity("specimen.layer_stiffness", Units.StressPerLength, Positive), 0);
        }

        double thickness = reader.Quantity("specimen.layer_thickness", Units.Distance, Positive);
        return (reader.Quantity("specimen.layer_shear_modulus", Units.Stress, Positive) / thickness, thickness);
    }

    private static string Show(double metres) =>
        metres >= 1e-3 ? $"{1e3 * metres:g4} mm"
        : metres >= 1e-6 ? $"{1e6 * metres:g4} µm"
        : $"{1e9 * metres:g4} nm";
}
