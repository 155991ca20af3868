namespace ThinFilm.Hpc.Mechanics;

/// <summary>
/// How fine a line mesh must be. The strain peak in a crack is about (1 − α) ℓ wide, far less than ℓ, and a mesh coarser
/// than that pins the crack and misjudges its stability.
/// </summary>
internal static class Resolution
{
    /// <summary>Quadratic elements per ℓ beyond which a sharper crack changes the results no further.</summary>
    private const double FinestPerEll = 62.5;
    private const double PerLambda = 10;
    private const int Rounding = 50;

    public static int DefaultElements(FilmModel model, int order) =>
        RoundUp(Math.Max(Math.Max(FinestPerEll / model.Ell, PerLambda / model.Lambda), 100) * LinearPenalty(order));

    /// <summary>The least number of elements that resolves a crack with the given peak damage.</summary>
    public static int ElementsNeeded(FilmModel model, int order, double peakDamage)
    {
        double acrossPeak = 1 / Math.Max(1 - peakDamage, 1e-9);
        return (int)Math.Min(Math.Min(acrossPeak, FinestPerEll) / model.Ell * LinearPenalty(order), int.MaxValue);
    }

    private static int LinearPenalty(int order) => order == 1 ? 4 : 1;

    private static int RoundUp(double elements) => (int)Math.Min(Math.Ceiling(elements / Rounding) * Rounding, int.MaxValue);
}
