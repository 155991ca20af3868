using ThinFilm.Hpc.Mechanics.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>
/// How fine a mesh must be. The strain peak in a crack is about (1 − α) ℓ wide, far less than ℓ, and a line mesh coarser
/// than that pins the crack and misjudges its stability. No plane mesh can afford that; there it is the band of damage,
/// some ℓ wide, that is resolved.
/// </summary>
internal static class Resolution
{
    /// <summary>Triangles per ℓ by default.</summary>
    public const double PlanePerEll = 3;

    private const double LeastPlanePerEll = 1.9;

    /// <summary>Quadratic elements per ℓ beyond which a sharper crack changes the results no further.</summary>
    private const double FinestPerEll = 62.5;

    /// <summary>Cracks that cannot heal cannot slide, so a very long film makes do with this, though its cracks come out 6 to 12 % too tough.</summary>
    private const double LongFilmPerEll = 8;
    private const double LongFilmElements = 20_000;
    private const double PerLambda = 10;
    private const int Rounding = 50;

    public static int DefaultElements(FilmModel model, int order, bool irreversible)
    {
        double forCracks = irreversible ? Math.Clamp(LongFilmElements, LongFilmPerEll / model.Ell, FinestPerEll / model.Ell) : FinestPerEll / model.Ell;
        double elements = Math.Max(Math.Max(forCracks, PerLambda / model.Lambda), 100) * LinearPenalty(order);
        return (int)Math.Min(Math.Ceiling((elements / Rounding) - 1e-9) * Rounding, int.MaxValue);
    }

    /// <summary>Advice if the mesh is too coarse for a crack with this peak damage, else null.</summary>
    public static string? Warning(FilmModel model, WholeMesh mesh, bool irreversible, double peakDamage)
    {
        if (mesh.Dimension == 2)
        {
            double size = PlanePattern.CellSize(mesh);
            return size * LeastPlanePerEll <= model.Ell ? null
                : $"cracks are under-resolved: cells up to {size:g3} wide are too coarse for ell = {model.Ell:g6}, so cracks are too tough and follow the mesh. "
                    + $"Use cells {model.Ell / PlanePerEll:g3} wide: {size * PlanePerEll / model.Ell:0.0} times as many along each side.";
        }

        int order = mesh.NodesPerCell - 1;
        int advised = DefaultElements(model, order, irreversible);
        double acrossPeak = LinearPenalty(order) * Math.Min(1 / Math.Max(1 - peakDamage, 1e-9), FinestPerEll) / model.Ell;
        return mesh.CellCount >= Math.Min((int)Math.Min(acrossPeak, int.MaxValue), advised) ? null
            : $"cracks are under-resolved: {mesh.CellCount} elements are too few for damage that peaks at {peakDamage:0.####}, so cracks may be "
                + $"pinned and their stability misjudged. Use mesh.elements = {advised}.";
    }

    private static int LinearPenalty(int order) => order == 1 ? 4 : 1;
}
