namespace ThinFilm.Hpc.Mechanics;

/// <summary>An energy that can tell where a jump has split one crack in two.</summary>
internal interface IMergesTwins
{
    /// <summary>For each pair of twins that a jump has left, states with one crack in their place. Only their damage is of use.</summary>
    IEnumerable<double[][]> Mergers(double[] before, double[] after);
}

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

    /// <summary>For each pair, the profiles with a single peak: where the jump began, halfway, and at either twin.</summary>
    /// <param name="ell">In samples.</param>
    public static IEnumerable<double[][]> Mergers(double[] before, double[] after, double ell)
    {
        var peaks = Peaks(after);
        int last = after.Length - 1;
        for (int k = 0; k + 1 < peaks.Count; k++)
        {
            (int left, int right) = (peaks[k], peaks[k + 1]);

            // An edge acts as a mirror.
            int previous = k > 0 ? peaks[k - 1] : -left;
            int next = k + 2 < peaks.Count ? peaks[k + 2] : (2 * last) - right;
            bool close = right - left < Math.Min(WidestGap * ell, GapShare * Math.Max(left - previous, next - right));
            bool fresh = Math.Max(after[left] - before[left], after[right] - before[right]) > LeastGrowth;
            if (close && fresh)
            {
                int from = Lowest(after, Math.Max(previous, 0), left);
                int to = Lowest(after, right, Math.Min(next, last));
                int start = Enumerable.Range(left, right - left + 1).MaxBy(i => before[i]);
                int[] centres = [start, (left + right) / 2, left, right];
                yield return [.. centres.Distinct().Select(centre => Merge(after, (from, to), (left, right), centre))];
            }
        }
    }

    /// <summary>Moves the outer flanks of the two peaks inwards until they meet at the centre.</summary>
    private static double[] Merge(double[] damage, (int From, int To) valleys, (int Left, int Right) twins, int centre)
    {
        double[] merged = [.. damage];
        for (int i = valleys.From; i <= valleys.To; i++)
        {
            int source = i - centre + (i <= centre ? twins.Left : twins.Right);
            merged[i] = damage[Math.Clamp(source, valleys.From, valleys.To)];
        }

        return merged;
    }

    private static int Lowest(double[] damage, int from, int to) => Enumerable.Range(from, to - from + 1).MinBy(i => damage[i]);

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
