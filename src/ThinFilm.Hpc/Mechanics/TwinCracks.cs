namespace ThinFilm.Hpc.Mechanics;

/// <summary>
/// Twins in damage that is sampled evenly along a line. While a crack opens, the foundation pulls its middle to rest and
/// the strain can move to its flanks; the two peaks that result are a local minimum, but seldom the lower one.
/// </summary>
internal static class TwinCracks
{
    /// <summary>In units of ℓ. The bands of peaks farther apart do not overlap.</summary>
    private const double WidestGap = 3;

    /// <summary>Twins are this much closer to each other than to a neighbour; evenly spaced cracks are no twins.</summary>
    private const double GapShare = 0.5;

    private const double LeastPeak = 0.5;

    /// <summary>A dip this deep parts two peaks.</summary>
    private const double LeastDip = 2e-3;

    /// <summary>One of the two must have grown by this much in the jump; older pairs have been tried before.</summary>
    private const double LeastGrowth = 0.02;

    private const double LeastGrowthOfNewCrack = 0.2;

    /// <summary>Of the samples around a fresh crack, only the ends of its one broken cell are above this.</summary>
    private const double Broken = 0.995;

    /// <summary>For each pair, the profiles with a single peak: where the jump began, halfway, and at either twin.</summary>
    /// <param name="ell">In samples.</param>
    public static IEnumerable<double[][]> Mergers(double[] before, double[] after, double ell)
    {
        var peaks = Peaks(after);
        int last = after.Length - 1;
        int Inside(int sample) => Math.Clamp(sample, 0, last);
        double Growth(int peak) => after[Mirrored(peak, last)] - before[Mirrored(peak, last)];

        // An edge acts as a mirror, so a peak just short of it has its own image for a twin.
        int[] images =
        [
            .. peaks
                .Select(peak => -peak)
                .Concat(peaks)
                .Concat(peaks.Select(peak => (2 * last) - peak))
                .Distinct()
                .Order(),
        ];
        for (int k = 0; k + 1 < images.Length; k++)
        {
            (int left, int right) = (images[k], images[k + 1]);
            int previous = k > 0 ? images[k - 1] : -last;
            int next = k + 2 < images.Length ? images[k + 2] : 2 * last;
            bool close = right - left < Math.Min(WidestGap * ell, GapShare * Math.Max(left - previous, next - right));
            if (right > 0 && left < last && close && Math.Max(Growth(left), Growth(right)) > LeastGrowth)
            {
                var valleys = (
                    Lowest(after, Inside(previous), Inside(left)),
                    Lowest(after, Inside(right), Inside(next))
                );
                int[] centres =
                    left < 0 ? [0]
                    : right > last ? [last]
                    : [Highest(before, left, right), (left + right) / 2, left, right];
                yield return [.. centres.Distinct().Select(centre => Merge(after, valleys, (left, right), centre))];
            }
        }

        // Where one twin has won, the crack is left to one side of where it began, or with more broken than it needs.
        foreach (int peak in peaks.Where(peak => Growth(peak) > LeastGrowthOfNewCrack))
        {
            var near = (From: Inside(peak - (int)ell), To: Inside(peak + (int)ell));
            int start = Highest(before, near.From, near.To);
            int centre =
                start == Inside(start - 1) || start == Inside(start + 1) || (start > near.From && start < near.To)
                    ? start
                    : peak;
            int[] broken =
            [
                peak,
                .. Enumerable.Range(near.From, near.To - near.From + 1).Where(i => after[i] > Broken),
            ];
            if (Math.Abs(centre - peak) > 1 || broken.Max() - broken.Min() > 1)
            {
                int index = Array.IndexOf(images, peak);
                int previous = Inside(index > 0 ? images[index - 1] : 0);
                int next = Inside(index + 1 < images.Length ? images[index + 1] : last);
                var valleys = (
                    Math.Min(centre, Lowest(after, previous, peak)),
                    Math.Max(centre, Lowest(after, peak, next))
                );
                yield return [Merge(after, valleys, (broken.Min(), broken.Max()), centre)];
            }
        }
    }

    /// <summary>Moves the outer flanks of the two peaks inwards until they meet at the centre.</summary>
    private static double[] Merge(double[] damage, (int From, int To) valleys, (int Left, int Right) twins, int centre)
    {
        double[] merged = [.. damage];
        for (int i = valleys.From; i <= valleys.To; i++)
        {
            bool onLeftFlank = i < centre || (i == centre && twins.Left >= 0);
            merged[i] = damage[
                Math.Clamp(i - centre + (onLeftFlank ? twins.Left : twins.Right), valleys.From, valleys.To)
            ];
        }

        return merged;
    }

    private static int Lowest(double[] damage, int from, int to) =>
        Enumerable.Range(from, to - from + 1).MinBy(i => damage[i]);

    private static int Highest(double[] damage, int from, int to) =>
        Enumerable.Range(from, to - from + 1).MaxBy(i => damage[i]);

    private static int Mirrored(int sample, int last) => last - Math.Abs(last - Math.Abs(sample));

    private static List<int> Peaks(double[] damage)
    {
        var peaks = new List<int>();
        bool climbing = true;
        int extreme = 0;
        for (int i = 1; i < damage.Length; i++)
        {
            double advance = (climbing ? 1 : -1) * (damage[i] - damage[extreme]);
            if (advance < -LeastDip)
            {
                if (climbing)
                {
                    peaks.Add(extreme);
                }

                climbing = !climbing;
                extreme = i;
            }
            else if (advance > 0)
            {
                extreme = i;
            }
        }

        if (climbing)
        {
            peaks.Add(extreme);
        }

        return peaks.FindAll(peak => damage[peak] > LeastPeak);
    }
}
