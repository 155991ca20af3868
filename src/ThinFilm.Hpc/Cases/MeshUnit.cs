using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Cases;

/// <summary>mesh.unit, and the checks that a mesh was drawn in the unit that it is read in.</summary>
internal static class MeshUnit
{
    public const string Key = "mesh.unit";
    public const string NeedsFile = "is the unit of the coordinates in mesh.file; remove it, or set mesh.file";

    /// <summary>A film's longer side may be a few times `length`; units differ by ten or more.</summary>
    private const double FarRatio = 5;

    /// <summary>A drawing that is this near to `length` in some unit is unlikely to be so by chance.</summary>
    private const double ExactRatio = 1.01;

    /// <summary>A mesh under this share of ℓ can show nothing.</summary>
    private const double SpeckShare = 0.01;

    private static readonly (string Name, double Metres)[] Usual =
    [
        ("nm", 1e-9),
        ("um", 1e-6),
        ("mm", 1e-3),
        ("cm", 1e-2),
        ("m", 1),
    ];

    /// <summary>The scaled length of one unit of the file's coordinates.</summary>
    public static double Read(CaseReader reader, PhysicalScales? scales)
    {
        if (scales is null)
        {
            reader.Forbid(Key, "a [model] and its mesh are in scaled units; remove it, or describe a [specimen]");
            return 1;
        }

        // It has no default to store, so that a result from before the key existed still resumes.
        if (!reader.Has(Key))
        {
            return 1;
        }

        object written = reader.Raw(Key).Value;
        if (written is not string unit || Units.Distance.InSi(unit.Trim()) is not double metres)
        {
            reader.Fault(Key, $"must be a unit of length, such as \"mm\", not {ResolvedCase.Format(written)}");
            return 1;
        }

        reader.Resolved.Values[Key] = unit;
        return metres / scales.Length;
    }

    /// <param name="drawn">The mesh's longer side, in the file's coordinates.</param>
    /// <param name="factor">What Read gave.</param>
    public static void CheckFile(CaseReader reader, FilmModel model, MeshWording words, double drawn, double factor)
    {
        double extent = drawn * factor;
        if (extent < SpeckShare * model.Ell)
        {
            string remedy = words.Scales is null
                ? "Its coordinates must be multiples of the film's length, not metres; Gmsh's Mesh.ScalingFactor "
                    + $"converts them, and a [specimen] takes their unit as {Key}"
                : Remedy(reader, words.Scales, drawn);
            reader.Fault(
                "mesh.file",
                $"the mesh is {words.Length(extent)} across, "
                    + $"a speck beside ell = {words.Length(model.Ell)}. {remedy}"
            );
            return;
        }

        if (words.Scales is not { } scales)
        {
            return;
        }

        bool fitsOnlyWithUnit =
            !reader.Has(Key) && Ratio(extent) > ExactRatio && Nearest(drawn, scales).Ratio <= ExactRatio;
        if (Ratio(extent) > FarRatio || fitsOnlyWithUnit)
        {
            reader.Warnings.Add($"{Mismatch(words, extent)} {Remedy(reader, scales, drawn)}.");
        }
    }

    /// <param name="extent">The shape's longer side, scaled.</param>
    public static void CheckShape(CaseReader reader, MeshWording words, double extent)
    {
        if (words.Scales is not null && Ratio(extent) > FarRatio)
        {
            reader.Warnings.Add(
                $"{Mismatch(words, extent)} Give the longer side as specimen.length, "
                    + "and mesh.size in multiples of it."
            );
        }
    }

    private static string Mismatch(MeshWording words, double extent) =>
        $"the mesh is {words.Length(extent)} across, but specimen.length is {words.Length(1)}.";

    private static string Remedy(CaseReader reader, PhysicalScales scales, double drawn)
    {
        bool hasUnit = reader.Has(Key);
        string reading = hasUnit
            ? $"Its coordinates are read in the unit of {Key}"
            : $"Without {Key}, its coordinates are multiples of that length";
        var (unit, ratio) = Nearest(drawn, scales);
        if (ratio <= FarRatio)
        {
            string size = new MeshWording(scales with { Length = Units.Distance.InSi(unit)!.Value }).Length(drawn);
            return $"{reading}; set {Key} = \"{unit}\" if it is meant to be {size} across, "
                + "or else give its true unit and set specimen.length to its size";
        }

        return hasUnit && Ratio(drawn) <= FarRatio
            ? $"{reading}; remove that key if they are multiples of specimen.length"
            : $"{reading}; set {Key} to their true unit, and specimen.length to the mesh's size";
    }

    /// <summary>The unit in which the drawing is nearest to specimen.length.</summary>
    private static (string Name, double Ratio) Nearest(double drawn, PhysicalScales scales) =>
        Usual.Select(unit => (unit.Name, Ratio: Ratio(drawn * unit.Metres / scales.Length))).MinBy(fit => fit.Ratio);

    private static double Ratio(double scaled) => Math.Max(scaled, 1 / scaled);
}
