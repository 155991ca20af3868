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

    /// <summary>Quadratic elements per ℓ by default: enough for damage up to 0.984, and for any crack that cannot slide.</summary>
    private const double FinestPerEll = 62.5;

    /// <summary>Cracks that cannot heal cannot slide, so a very long film makes do with this, though its cracks come out 6 to 12 % too tough.</summary>
    private const double LongFilmPerEll = 8;
    private const double LongFilmElements = 20_000;
    private const double PerLambda = 10;
    private const int Rounding = 50;

    public static int DefaultElements(FilmModel model, int order, bool irreversible)
    {
        double forCracks = irreversible ? Math.Clamp(LongFilmElements, LongFilmPerEll / model.Ell, FinestPerEll / model.Ell) : FinestPerEll / model.Ell;
        return RoundUp(Math.Max(Math.Max(forCracks, PerLambda / model.Lambda), 100) * LinearPenalty(order));
    }

    /// <summary>Advice if the mesh is too coarse for a crack with this peak damage, or at 0 for one to start; else null.</summary>
    public static string? Warning(FilmModel model, WholeMesh mesh, bool irreversible, double peakDamage) =>
        mesh.Dimension == 1 ? OnLine(model, mesh, irreversible, peakDamage) : OnPlane(model, PlanePattern.CellSize(mesh), cracked: peakDamage > 0);

    private static string? OnPlane(FilmModel model, double size, bool cracked) => size * (cracked ? LeastPlanePerEll : 1) <= model.Ell ? null
        : $"cracks are under-resolved: cells up to {size:g3} wide are too coarse for ell = {model.Ell:g6}, so cracks are too tough and follow the mesh, or never start. "
            + $"Use cells {model.Ell / PlanePerEll:g3} wide: {size * PlanePerEll / model.Ell:0.0} times as many along each side.";

    private static string? OnLine(FilmModel model, WholeMesh mesh, bool irreversible, double peakDamage)
    {
        int order = mesh.NodesPerCell - 1;
        int usual = DefaultElements(model, order, irreversible);
        double acrossPeak = LinearPenalty(order) / (Math.Max(1 - peakDamage, 1e-9) * model.Ell);
        if (mesh.CellCount >= (irreversible ? Math.Min(acrossPeak, usual) : acrossPeak))
        {
            return null;
        }

        // A crack that can heal can slide, and turns unstable on the mesh once its peak is half an element wide. The mesh
        // also blunts the peak, so a finer one may show it sharper still.
        string advice = irreversible || acrossPeak <= usual ? $"{usual}"
            : $"{RoundUp(Math.Min(2 * acrossPeak, 10.0 * Math.Max(usual, mesh.CellCount)))} or more; a crack that breaks through is too sharp for any mesh unless it has a residual_stiffness";
        return $"cracks are under-resolved: {mesh.CellCount} elements are too few for "
            + (peakDamage > 0 ? $"damage that peaks at {peakDamage:0.####}, so cracks may be pinned and their stability misjudged." : $"ell = {model.Ell:g6}, so they may never start.")
            + $" Use mesh.elements = {advice}.";
    }

    private static int RoundUp(double elements) => (int)Math.Min(Math.Ceiling((elements / Rounding) - 1e-9) * Rounding, int.MaxValue);

    private static int LinearPenalty(int order) => order == 1 ? 4 : 1;
}
