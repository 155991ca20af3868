namespace ThinFilm.Hpc.Algebra;

/// <summary>Numbers without a pattern that depend on their key alone (the SplitMix64 mixer), so every run sees the same.</summary>
internal static class Scramble
{
    public static ulong Mix(ulong key)
    {
        ulong bits = (key + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>In [0, 1).</summary>
    public static double Unit(ulong key) => (Mix(key) >> 11) / (double)(1UL << 53);

    /// <summary>In [−1, 1).</summary>
    public static double Signed(ulong key) => (2 * Unit(key)) - 1;
}
