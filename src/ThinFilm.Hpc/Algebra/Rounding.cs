namespace ThinFilm.Hpc.Algebra;

/// <summary>The precision of doubles, from which error estimates start.</summary>
internal static class Rounding
{
    /// <summary>The gap between 1 and the next double.</summary>
    public const double Epsilon = 1.0 / (1L << 52);
}
