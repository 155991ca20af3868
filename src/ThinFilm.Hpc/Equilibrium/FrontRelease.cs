using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>
/// Frees damage ahead of a spreading front. An active-set step lifts only the next node off its bound, so a front would
/// need an iteration for every node it crosses; this doubles its reach for as long as all that it frees does lift.
/// </summary>
internal sealed class FrontRelease(IDiscreteEnergy energy)
{
    private readonly List<int> reached = [];
    private int frontSize;
    private int layers;
    private int advances;
    private int patience;

    /// <param name="iterations">For how many in a row a front must move by itself before any more is freed.</param>
    public void Reset(int iterations) => (layers, advances, patience) = (0, 0, iterations);

    /// <summary>Adds to the free unknowns, and says whether it added any.</summary>
    public bool Release(bool[] free, double[] x, Bounds bounds, bool allowed)
    {
        layers = allowed ? layers : 0;
        reached.Clear();
        foreach (int i in energy.Traits.Bounded)
        {
            if (free[i] && x[i] <= bounds.Lower[i])
            {
                reached.Add(i);
            }
        }

        frontSize = reached.Count;
        for (int layer = 0, next = 0; layer < layers && next < reached.Count; layer++)
        {
            for (int end = reached.Count; next < end; next++)
            {
                foreach (int neighbour in energy.Pattern.Row(reached[next]))
                {
                    if (neighbour < x.Length && !free[neighbour] && x[neighbour] <= bounds.Lower[neighbour])
                    {
                        free[neighbour] = true;
                        reached.Add(neighbour);
                    }
                }
            }
        }

        return energy.Pattern.Layout.Ranks.Any(reached.Count > frontSize);
    }

    /// <param name="step">What was subtracted from the state.</param>
    public void Adapt(double[] step, bool succeeded)
    {
        var ranks = energy.Pattern.Layout.Ranks;
        bool overshot = ranks.Any(reached.Skip(frontSize).Any(i => step[i] > 0));
        advances = succeeded && ranks.Any(frontSize > 0) ? advances + 1 : 0;
        layers =
            advances < patience ? 0
            : overshot ? layers / 4
            : Math.Clamp(2 * layers, 1, 1 << 20);
    }
}
