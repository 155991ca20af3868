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

    /// <summary>
    /// A profile with more samples is first gathered onto a power of two of them, about a quarter as many, which is thirty times
    /// quicker. A crack spans many samples, so no mode that matters is lost; the best few are then worked out exactly.
    /// </summary>
    private const int MostSamplesTransformed = 8192;
    private const int SamplesPerBin = 4;
    private const int CandidateModes = 4;

    private static double[]? lastFundamental;

    public static bool IsUniform(double[] damage) => damage.Max() - damage.Min() < UniformSpread;

    /// <summary>The n of the largest term cos(nπx), or 0 for uniform damage.</summary>
    public static int Mode(double[] damage) => IsUniform(damage) ? 0 : DominantCosine(damage).Mode;

    /// <summary>The largest term a cos(nπx) with n ≥ 1, however small it is.</summary>
    public static (int Mode, double Amplitude) DominantCosine(double[] values)
    {
        int last = values.Length - 1;
        double mean = (values.Sum() - (0.5 * (values[0] + values[last]))) / last;
        double[] weighted = new double[values.Length];
        for (int i = 0; i <= last; i++)
        {
            weighted[i] = (values[i] - mean) * (i == 0 || i == last ? 1.0 : 2.0) / last;
        }

        if (last > MostSamplesTransformed)
        {
            return DominantInBins(weighted);
        }

        double[] fundamental = FundamentalOn(last);
        double[] cosine = [.. fundamental];
        double[] previous = new double[values.Length];
        Array.Fill(previous, 1);

        // By Parseval's identity, the search can stop once the terms left cannot hold a larger one.
        double remaining = 0;
        for (int i = 0; i <= last; i++)
        {
            remaining += weighted[i] * (values[i] - mean);
        }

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

    /// <summary>cos(πx) at the samples. One film asks for it at every state, so the last is kept.</summary>
    private static double[] FundamentalOn(int last) =>
        lastFundamental is { } known && known.Length == last + 1
            ? known
            : lastFundamental = [.. Enumerable.Range(0, last + 1).Select(i => Math.Cos(Math.PI * i / last))];

    private static (int Mode, double Amplitude) DominantInBins(double[] weighted)
    {
        int last = weighted.Length - 1;
        int bins = (int)BitOperations.RoundUpToPowerOf2((uint)(last / SamplesPerBin));
        double[] gathered = new double[bins + 1];
        for (int i = 0; i <= last; i++)
        {
            double position = (double)i * bins / last;
            int below = Math.Min((int)position, bins - 1);
            gathered[below] += (below + 1 - position) * weighted[i];
            gathered[below + 1] += (position - below) * weighted[i];
        }

        double Exactly(int mode)
        {
            (Complex turn, Complex phase, double sum) = (Complex.FromPolarCoordinates(1, Math.PI * mode / last), 1, 0);
            foreach (double weight in weighted)
            {
                (sum, phase) = (sum + (weight * phase.Real), phase * turn);
            }

            return sum;
        }

        double[] sums = CosineTransform.Of(gathered);
        return Enumerable
            .Range(1, bins - 1)
            .OrderByDescending(mode => Math.Abs(sums[mode]))
            .Take(CandidateModes)
            .Select(mode => (Mode: mode, Amplitude: Exactly(mode)))
            .MaxBy(term => Math.Abs(term.Amplitude));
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
        return Enumerable
            .Range(1, last - 1)
            .Select(mode => (mode, terms[mode].Real))
            .MaxBy(term => Math.Abs(term.Real));
    }
}
