using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Fem.Meshes;
using ThinFilm.Hpc.Mechanics;
using static ThinFilm.Hpc.Reports.Wording;

namespace ThinFilm.Hpc.Cases;

/// <summary>The sentences that files and built-in shapes share. Lengths are given to it scaled.</summary>
/// <param name="Scales">Null for a case in scaled units.</param>
internal sealed record MeshWording(PhysicalScales? Scales)
{
    /// <summary>The section that holds the model's keys.</summary>
    public string Section => Scales is null ? "model" : "specimen";

    /// <summary>With its unit, for a specimen.</summary>
    public string Length(double scaled)
    {
        if (Scales is null)
        {
            return Number(scaled, 4);
        }

        // Just under each bound, so that nothing is rounded up to 1000 of the smaller unit.
        double metres = scaled * Scales.Length;
        return metres switch
        {
            >= 0.99995 => $"{Number(metres, 4)} m",
            >= 0.99995e-3 => $"{Number(1e3 * metres, 4)} mm",
            >= 0.99995e-6 => $"{Number(1e6 * metres, 4)} µm",
            _ => $"{Number(1e9 * metres, 4)} nm",
        };
    }

    public string Size(double width, double height) => $"{Length(width)} by {Length(height)}";

    public string Note(
        string size,
        int triangles,
        int pieces,
        int holes,
        IEnumerable<(EdgeCondition Condition, double Length)> edges
    )
    {
        var lengths = edges
            .GroupBy(edge => edge.Condition, edge => edge.Length)
            .OrderBy(group => group.Key)
            .Select(group => $"{Length(group.Sum())} {Names.Of(group.Key)}");
        return $"The mesh is {size}: {Count(triangles, "triangle")} in {Count(pieces, "piece")}, "
            + $"with {(holes == 0 ? "no holes" : Count(holes, "hole"))}. "
            + $"Length of edge: {string.Join(", ", lengths)}.";
    }

    /// <param name="what">The film, or a piece of it.</param>
    public static string Unheld(string what) =>
        $"nothing holds or loads {what}: all its edges are free, and lambda is above "
        + $"{ModelKeys.LongestHoldingLambda}. Clamp one of its edges in [edges], or lower lambda.";
}
