using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Stability;

/// <summary>The default cone solver: local descents from the previous cone mode and from the best bumps of the least modes.</summary>
internal sealed class ConeSearch(Pencil pencil, BifurcationSpectrum spectrum)
{
    private const int MostStarts = 4;
    private const double SameShape = 0.98;

    /// <summary>Relative to the gap above the least eigenvalue, quotients this close belong to mirror images.</summary>
    private const double Tie = 1e-7;

    private const double NegligibleLoss = 1e-5;

    /// <summary>As a share of the least eigenvalue. Of a unique state, whose cone eigenvalue decides nothing, no more is sought.</summary>
    public const double NegligibleGap = 1e-3;

    /// <summary>In a larger body the search would be a third of a run, so that of a unique state ends at about four digits.</summary>
    private const int MostUnknownsSearchedExactly = 5000;

    private readonly NodalDomains domains = new(pencil);
    private readonly PenaltyDescent descent = new(pencil);
    private readonly double[] force = pencil.Layout.NewVector();

    /// <param name="modes">The least eigenpairs without the cone.</param>
    public Eigenpair Minimize(Eigenpair[] modes, double[]? previous)
    {
        var least = modes[0];
        if (LiesInCone(least.Vector))
        {
            return least;
        }

        var best = Descend(Starts(modes, previous), least.Value, null);

        // Damage held at zero is stationary too. If it is as low as anything found, the minimum lies next to it, on one side.
        double margin = 1e-6 * Math.Abs(best?.Value ?? 0);
        if (best is null || !pencil.Factorization.TryCholesky(pencil.Shifted(best.Value + margin), pencil.TwoSided()))
        {
            var elastic = spectrum.Least(pencil.TwoSided(), least.Value)[0];
            best = Descend(
                [elastic with { Vector = [.. elastic.Vector.Select(value => -value)] }, elastic],
                least.Value,
                best
            );
        }

        return best!;
    }

    /// <summary>
    /// The least mode, if it is in the cone or loses next to nothing by being clipped to it, as one of displacements does.
    /// Nothing in the cone can be lower.
    /// </summary>
    public Eigenpair? Clipped(Eigenpair least)
    {
        if (LiesInCone(least.Vector))
        {
            return least;
        }

        double[] z = [.. least.Vector];
        pencil.Clip(z);
        var clipped = pencil.Normalize(z);
        return clipped.Value - least.Value <= NegligibleLoss * Math.Abs(least.Value) ? clipped : null;
    }

    /// <summary>The local minimum that an earlier one has become; null if its damage is no longer critical.</summary>
    public Eigenpair? Follow(Eigenpair least, double[] previous)
    {
        if (Clipped(least) is { } clipped)
        {
            return clipped;
        }

        return FactorDisplacements(least.Value) && WithRelaxedDisplacements([.. previous]) is { } start
            ? descent.Polish(start, least.Value)
            : null;
    }

    private bool IsRough(double least) => least > 0 && pencil.Layout.Total > MostUnknownsSearchedExactly;

    private bool FactorDisplacements(double least) =>
        pencil.Factorization.TryCholesky(pencil.Shifted(least - (1e-3 * Math.Abs(least))), pencil.TwoSided());

    private bool LiesInCone(double[] z)
    {
        bool negative = false;
        for (int i = 0; i < z.Length && !negative; i++)
        {
            negative = pencil.Critical[i] && z[i] < 0;
        }

        return !pencil.Layout.Ranks.Any(negative);
    }

    private Eigenpair? Descend(List<Eigenpair> starts, double least, Eigenpair? best)
    {
        bool roughly = IsRough(least);
        foreach (var start in starts)
        {
            bool IsKnown(double[] z) => best is not null && Resembles(z, best.Vector);
            if (IsKnown(start.Vector) || (roughly && best?.Value - least <= NegligibleGap * least))
            {
                continue;
            }

            pencil.Workspace.Heartbeat();
            double toBeat = best is null ? double.PositiveInfinity : best.Value - (Tie * (best.Value - least));
            best =
                descent.Minimize(start, least, toBeat, IsKnown, roughly) is { } found && found.Value < toBeat
                    ? found
                    : best;
        }

        return best;
    }

    /// <summary>A vector whose damage has nearly the shape of a known minimum would only descend to that again.</summary>
    private bool Resembles(double[] start, double[] minimum)
    {
        double[] products = new double[3];
        for (int i = 0; i < start.Length; i++)
        {
            double weight = pencil.Critical[i] ? pencil.LumpedMass[i] : 0;
            products[0] += weight * start[i] * minimum[i];
            products[1] += weight * start[i] * start[i];
            products[2] += weight * minimum[i] * minimum[i];
        }

        pencil.Layout.Ranks.Sum(products);
        return products[0] > SameShape * Math.Sqrt(products[1] * products[2]);
    }

    private List<Eigenpair> Starts(Eigenpair[] modes, double[]? previous)
    {
        double least = modes[0].Value;
        if (!FactorDisplacements(least))
        {
            return [];
        }

        var starts = new List<Eigenpair>();
        foreach (
            var bump in modes
                .SelectMany(mode => domains.Bumps(mode.Vector))
                .Select(WithRelaxedDisplacements)
                .OfType<Eigenpair>()
                .OrderBy(bump => bump.Value)
        )
        {
            if (starts.Count == 0 || bump.Value - starts[^1].Value > Tie * (bump.Value - least))
            {
                starts.Add(bump);
            }
            else if (pencil.Orientation(bump.Vector) > pencil.Orientation(starts[^1].Vector))
            {
                starts[^1] = bump;
            }
        }

        var warm = previous is null ? null : WithRelaxedDisplacements([.. previous]);
        if (warm is null)
        {
            return [.. starts.Take(MostStarts)];
        }

        // After a jump, little may be left of the last mode, and its descent is long.
        bool isStale = IsRough(least) && warm.Value > starts.FirstOrDefault()?.Value;
        return isStale ? [.. starts.Take(MostStarts), warm] : [warm, .. starts.Take(MostStarts)];
    }

    /// <summary>Keeps the critical damage of z, and adds the displacements in equilibrium with it; null if there is no such damage.</summary>
    private Eigenpair? WithRelaxedDisplacements(double[] z)
    {
        for (int i = 0; i < z.Length; i++)
        {
            z[i] = pencil.Critical[i] ? z[i] : 0;
        }

        if (pencil.Layout.Norm(z) == 0)
        {
            return null;
        }

        pencil.Hessian.Multiply(z, force);
        pencil.Factorization.Solve(force, force);
        Vectors.AddScaled(z, -1, force, z);
        return pencil.Normalize(z);
    }
}
