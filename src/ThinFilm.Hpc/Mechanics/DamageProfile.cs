using System.Numerics;
using MathNet.Numerics.IntegralTransforms;
using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>What can be read from damage sampled evenly along a line.</summary>
internal static class DamageProfile
{
    /// <summary>Damage that varies by less than this counts as uniform.</summary>
    public const double UniformSpread = 1e-3;

    /// <summary>Damage under this, which leaves over a sixteenth of the stiffness, is never part of a band.</summary>
    public const double LeastBandDamage = 0.75;

    /// <summary>A peak is a crack if 1 − α there is below this fraction of its value in the valleys beside it.</summary>
    private const double CrackContrast = 0.5;

    /// <summary>Beyond this many cosines, a fast Fourier transform gives them all for less.</summary>
    private const int MostTermsInTurn = 128;

    public static bool IsUniform(double[] damage) => damage.Max() - damage.Min() < UniformSpread;

    /// <summary>The n of the largest term cos(nπx), or 0 for uniform damage.</summary>
    public static int Mode(double[] damage) => IsUniform(damage) ? 0 : DominantCosine(damage).Mode;

    /// <summary>The largest term a cos(nπx) with n ≥ 1, however small it is.</summary>
    public static (int Mode, double Amplitude) DominantCosine(double[] values)
    {
        int last = values.Length - 1;
        double mean = (values.Sum() - (0.5 * (values[0] + values[last]))) / last;
        double[] weighted = [.. values.Select((value, i) => (value - mean) * (i == 0 || i == last ? 1.0 : 2.0) / last)];
        double[] fundamental = [.. values.Select((_, i) => Math.Cos(Math.PI * i / last))];
        double[] cosine = [.. fundamental];
        double[] previous = [.. values.Select(_ => 1.0)];

        // By Parseval's identity, the search can stop once the terms left cannot hold a larger one.
        double remaining = weighted.Select((weight, i) => weight * (values[i] - mean)).Sum();
        (int Mode, double Amplitude) best = (0, 0);
        for (int n = 1; n < last && remaining > best.Amplitude * best.Amplitude; n++)
        {
            if (n > MostTermsInTurn)
            {
                return DominantByTransform(weighted);
            }

            double amplitude = Vectors.Dot(weighted, cosine);
            remaining -= amplitude * amplitude;
            best = Math.Abs(amplitude) > Math.Abs(best.Amplitude) ? (n, amplitude) : best;
            for (int i = 0; i <= last; i++)
            {
                (cosine[i], previous[i]) = ((2 * fundamental[i] * cosine[i]) - previous[i], cosine[i]);
            }
        }

        return best;
    }

    /// <summary>The samples at which cracks peak, those on the edges included.</summary>
    /// <param name="width">In samples. Peaks closer than this are one crack that straddles a few nodes.</param>
    public static List<int> Cracks(double[] damage, double width)
    {
        var peaks = Peaks(damage);
        return [.. peaks.Where((peak, i) => i == 0 || peak - peaks[i - 1] >= width)];
    }

    /// <summary>The damage above which a node stands out from the soundest one, as part of a band.</summary>
    public static double BandLevel(double[] damage) =>
        Math.Max(LeastBandDamage, 1 - (CrackContrast * (1 - damage.Min())));

    /// <summary>Whether both samples stand out from a valley between them, and so belong to different cracks.</summary>
    public static bool AreParted(double[] damage, int first, int second)
    {
        double valley = damage[Math.Min(first, second)..(Math.Max(first, second) + 1)].Min();
        return 1 - Math.Min(damage[first], damage[second]) < CrackContrast * (1 - valley);
    }

    /// <summary>The samples that stand out from the valleys beside them, however close they are.</summary>
    public static List<int> Peaks(double[] damage)
    {
        var cracks = new List<int>();
        int peak = 0;
        int valley = 0;
        bool? climbing = null;
        for (int i = 1; i < damage.Length; i++)
        {
            peak = damage[i] > damage[peak] ? i : peak;
            valley = damage[i] < damage[valley] ? i : valley;
            if (climbing != true && StandsOut(i, valley))
            {
                (climbing, peak) = (true, i);
            }
            else if (climbing != false && StandsOut(peak, i))
            {
                cracks.Add(peak);
                (climbing, valley) = (false, i);
            }
        }

        return climbing == true ? [.. cracks, peak] : cracks;

        bool StandsOut(int high, int low) => 1 - damage[high] < CrackContrast * (1 - damage[low]);
    }

    private static (int Mode, double Amplitude) DominantByTransform(double[] weighted)
    {
        int last = weighted.Length - 1;
        var terms = new Complex[2 * last];
        for (int i = 0; i <= last; i++)
        {
            terms[i] = weighted[i];
        }

        Fourier.Forward(terms, FourierOptions.NoScaling);
        int mode = Enumerable.Range(1, last - 1).MaxBy(n => Math.Abs(terms[n].Real));
        return (mode, terms[mode].Real);
    }
}
