namespace ThinFilm.Hpc.Mechanics;

/// <summary>
/// Whether damage has spread too far to be read as cracks. Beside a sharp crack 1 − α grows as √2 x / ℓ under either law,
/// so damage is over 0.98 within 0.014 ℓ of it, and over 0.75 within 0.2 ℓ. Bands many times as wide are no longer cracks.
/// </summary>
internal sealed class Widening(Film film)
{
    /// <summary>Damage over this leaves under 0.04 % of the film's stiffness.</summary>
    public const double BrokenDamage = 0.98;

    /// <summary>The greatest half-width of a crack's broken core, in ℓ: over ten times that of a sharp crack.</summary>
    private const double SharpCoreDepth = 0.2;

    /// <summary>It needs more room at the junctions of a plane, and where a residual stiffness spreads the opening.</summary>
    private const double RoundedCoreDepth = 0.5;

    /// <summary>The greatest half-width of a whole band, in ℓ. Further from its flanks, the gradient term no longer shapes it.</summary>
    private const double BandDepthOnLine = 1;

    /// <summary>Where two such bands cross, a circle √2 times as wide fits.</summary>
    private static readonly double BandDepthOnPlane = Math.Sqrt(2) * BandDepthOnLine;

    /// <summary>For films hardly longer than ℓ, where no band has room to be wide.</summary>
    private const double MostBrokenShare = 0.5;

    private readonly BandGauge gauge = film.Bands;

    /// <summary>The load between two states at which the highest damage became broken.</summary>
    public static double BreakingLoad((double Load, double Peak) before, (double Load, double Peak) after)
    {
        if (before.Peak >= BrokenDamage || after.Peak >= 1)
        {
            return after.Load;
        }

        // Uniform damage nears 1 as the inverse square of the load, so this is all but linear in the load.
        static double Straightened(double damage) => 1 / Math.Sqrt(1 - damage);
        double rise = Straightened(after.Peak) - Straightened(before.Peak);
        return double.Lerp(before.Load, after.Load, (Straightened(BrokenDamage) - Straightened(before.Peak)) / rise);
    }

    public double BrokenShare(double[] damage) => gauge.Share(Above(BrokenDamage, damage));

    /// <param name="initial">The damage before any load. A wide flaw that the user put there has not widened.</param>
    public bool HasWideBand(double[] damage, double[] initial)
    {
        List<int> Passed(double level) => Above(level, damage).FindAll(node => initial[node] <= level);
        var broken = Passed(BrokenDamage);
        double ell = film.Energy.Model.Ell;
        bool sharp = film.Mesh.Dimension == 1 && film.Energy.Model.ResidualStiffness == 0;
        double coreDepth = sharp ? SharpCoreDepth : RoundedCoreDepth;
        double bandDepth = film.Mesh.Dimension == 1 ? BandDepthOnLine : BandDepthOnPlane;
        return gauge.IsDeeperThan(coreDepth * ell, broken)
            || gauge.IsDeeperThan(bandDepth * ell, Passed(DamageProfile.BandLevel(damage)))
            || gauge.Share(broken) > MostBrokenShare;
    }

    private static List<int> Above(double level, double[] damage)
    {
        var nodes = new List<int>();
        for (int node = 0; node < damage.Length; node++)
        {
            if (damage[node] > level)
            {
                nodes.Add(node);
            }
        }

        return nodes;
    }
}
