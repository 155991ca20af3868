namespace ThinFilm.Hpc.Equilibrium;

/// <summary>
/// Lets the cracks of a long body form one at a time, each on a small patch with the rest held, the most overloaded place
/// first. A crack takes a hundred or more iterations, and this keeps their cost apart from the size of the body.
/// </summary>
internal sealed class PatchDescent(Workspace workspace, DescentSolver whole, double tolerance, int mostIterations)
{
    /// <summary>With less room than this under its upper bound, there is a crack already, which the final descent on the whole body adjusts.</summary>
    private const double LeastRoomAtNewCrack = 0.5;

    private double[]? gradient;

    public bool Applies => workspace.Energy.Patches is not null;

    public PatchProblem Around(int unknown, Bounds bounds) =>
        new(workspace.Energy.Patches!.Around(unknown), bounds, workspace.Heartbeat, tolerance, mostIterations);

    /// <summary>Lowers the energy, and returns the iterations spent. The state is then near an equilibrium, not at one.</summary>
    public int Relax(double load, double[] x, Bounds bounds)
    {
        int iterations = whole.SolveFor(workspace.Traits.IsUnbounded, load, x, bounds).Iterations;
        gradient ??= workspace.Layout.NewVector();
        workspace.Energy.Evaluate(load, x, gradient);
        bool[] visited = BandsOfCracks(x);
        int[] sites =
        [
            .. Array
                .FindAll(workspace.Traits.Bounded, i =>
                    !visited[i] && workspace.Gauge.Density(i, load, x[i], gradient[i]) < -ForceGauge.VanishingForce
                )
                .OrderBy(i => gradient[i] / workspace.Volume[i]),
        ];
        foreach (int site in sites.Where(site => !visited[site]))
        {
            using var patch = Around(site, bounds);
            double[] part = x[patch.Range];
            iterations += patch.Descent.SolveFor(patch.Movable, load, part, patch.Bounds).Iterations;
            part.CopyTo(x, patch.First);
            for (int i = 0; i < part.Length; i++)
            {
                visited[patch.First + i] |= patch.Movable[i];
            }
        }

        return iterations;
    }

    /// <summary>The bounded unknowns that lie in a crack or on the slope down from one, with the first sound ones beyond.</summary>
    private bool[] BandsOfCracks(double[] x)
    {
        bool[] isBounded = workspace.Traits.IsBounded;
        bool[] inBand = new bool[x.Length];
        var frontier = new Stack<int>();
        foreach (int i in workspace.Traits.Bounded)
        {
            if (workspace.Traits.Upper[i] - x[i] <= LeastRoomAtNewCrack)
            {
                inBand[i] = true;
                frontier.Push(i);
            }
        }

        while (frontier.TryPop(out int upper))
        {
            foreach (int neighbour in workspace.Energy.Pattern.Row(upper))
            {
                if (isBounded[neighbour] && !inBand[neighbour] && x[neighbour] < x[upper])
                {
                    inBand[neighbour] = true;
                    frontier.Push(neighbour);
                }
            }
        }

        return inBand;
    }
}
