namespace ThinFilm.Hpc.Stability;

/// <summary>Cuts a mode's damage into bumps: the connected parts of the critical set on which it keeps one sign.</summary>
internal sealed class NodalDomains(Pencil pencil)
{
    private const int TallestBumps = 4;

    /// <summary>Where a mode is below this fraction of its peak, its sign is rounding.</summary>
    private const double Negligible = 1e-6;

    private readonly Stack<int> frontier = new();
    private readonly double[] score = pencil.Layout.NewVector();
    private readonly bool[] taken = new bool[pencil.Layout.Owned];

    /// <summary>The bumps nearest the corners of the body, where a bump has least to pay for, and the tallest others, all made positive.</summary>
    public List<double[]> Bumps(double[] mode)
    {
        var bumps = new List<double[]>();
        double floor = Negligible * pencil.Layout.MaxDistance(mode, pencil.Layout.NewVector(), pencil.Critical);
        for (int i = 0; i < taken.Length; i++)
        {
            taken[i] = !pencil.Critical[i] || Math.Abs(mode[i]) <= floor;
        }

        Array.Fill(score, double.NegativeInfinity);
        int corners = 1 << pencil.Box.Length;
        for (
            int choice = 0;
            choice < corners + TallestBumps && pencil.Layout.Ranks.Any(taken.AsSpan().Contains(false));
            choice++
        )
        {
            foreach (int i in pencil.Workspace.Traits.Bounded)
            {
                score[i] =
                    taken[i] ? double.NegativeInfinity
                    : choice < corners ? Nearness(i, choice)
                    : Math.Abs(mode[i]);
            }

            if (Flood(mode) is { } bump)
            {
                bumps.Add(bump);
            }
        }

        return bumps;
    }

    private double Nearness(int unknown, int corner)
    {
        double nearness = 0;
        for (int axis = 0; axis < pencil.Box.Length; axis++)
        {
            nearness += (((corner >> axis) & 1) == 0 ? -1 : 1) * pencil.Workspace.Energy.Coordinates[axis][unknown];
        }

        return nearness;
    }

    /// <summary>The bump around the unknown with the best score, or null if none is left.</summary>
    private double[]? Flood(double[] mode)
    {
        var ranks = pencil.Layout.Ranks;
        double localBest = score.Length > 0 ? score.Max() : double.NegativeInfinity;
        double best = ranks.Max(localBest);
        if (double.IsNegativeInfinity(best))
        {
            return null;
        }

        bool seedIsHere = ranks.Min(localBest == best ? ranks.Rank : ranks.Count) == ranks.Rank;
        int seed = seedIsHere ? Array.IndexOf(score, best) : -1;
        double sign = ranks.Sum(seedIsHere ? Math.Sign(mode[seed]) : 0);
        double[] bump = pencil.Layout.NewVector();
        Reach(seed);
        do
        {
            while (frontier.TryPop(out int unknown))
            {
                foreach (int neighbour in pencil.Hessian.Pattern.Row(unknown))
                {
                    Reach(neighbour);
                }
            }

            CrossRanks();
        } while (ranks.Any(frontier.Count > 0));
        return bump;

        void Reach(int unknown)
        {
            if ((uint)unknown < taken.Length && !taken[unknown] && sign * mode[unknown] > 0)
            {
                taken[unknown] = true;
                bump[unknown] = sign * mode[unknown];
                frontier.Push(unknown);
            }
        }

        void CrossRanks()
        {
            var extended = pencil.Layout.Extend(bump);
            for (int unknown = 0; ranks.Count > 1 && unknown < taken.Length; unknown++)
            {
                foreach (int neighbour in taken[unknown] ? [] : pencil.Hessian.Pattern.Row(unknown))
                {
                    Reach(neighbour >= taken.Length && extended[neighbour] > 0 ? unknown : -1);
                }
            }
        }
    }
}
