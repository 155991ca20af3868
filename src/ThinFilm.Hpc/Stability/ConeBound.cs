namespace ThinFilm.Hpc.Stability;

/// <summary>
/// Proves that the cone eigenvalue exceeds a number μ. With A = H − μM and β ≥ 0 relaxed to local averages Φᵀz = c ≥ 0,
/// the least zᵀAz is cᵀSc, S = (ΦᵀA⁻¹Φ)⁻¹, provided that S has as many negative eigenvalues as A. It remains to show that
/// S is copositive.
/// </summary>
internal sealed class ConeBound(Pencil pencil)
{
    private const int MostAverages = 640;
    private const int AveragesAcrossMode = 3;
    private const int Refinements = 6;

    /// <summary>The relaxation uses up most of the room above the bound, so the certificate is asked for only this much of it.</summary>
    private const double FloorShare = 0.1;

    /// <summary>The bounds tried, as fractions of the cone eigenvalue found.</summary>
    private static readonly double[] Fractions = [0.5, 1e-3];

    /// <summary>A positive lower bound, or null if none was found.</summary>
    public double? Prove(Eigenpair cone)
    {
        double spacing = Width(cone.Vector) / AveragesAcrossMode;
        for (
            int level = 0;
            level < Refinements && LocalAverages.OnGrid(pencil, spacing, MostAverages) is { } averages;
            level++
        )
        {
            // A failure on a fine grid is dear, so once the first has failed only the modest bound is tried.
            foreach (double fraction in level == 0 ? Fractions : Fractions[^1..])
            {
                if (Exceeds(fraction * cone.Value, averages, (1 - fraction) * cone.Value))
                {
                    return fraction * cone.Value;
                }
            }

            if (averages.IsExact)
            {
                break;
            }

            spacing /= Math.Pow(2, 1.0 / pencil.Box.Length);
        }

        return null;
    }

    /// <param name="room">How far the cone eigenvalue is thought to lie above the bound; it only steers the search.</param>
    public bool Exceeds(double bound, LocalAverages averages, double room)
    {
        pencil.Workspace.Heartbeat();
        if (ProjectedInverse.Of(pencil, bound, averages) is not var (projected, negatives, error))
        {
            return false;
        }

        bool certified =
            Copositivity.InverseWithInertia(projected, averages.Count, negatives, error) is { } s
            && Copositivity.Certify(
                s,
                averages.Count,
                FloorShare * room,
                pencil.Layout.Ranks.Count == 1 ? pencil.Workspace.Heartbeat : null
            );

        // Ranks on different processors could round differently, and must not part ways; so they share no heartbeat above either.
        return !pencil.Layout.Ranks.Any(!certified);
    }

    private double Width(double[] mode)
    {
        double support = 0;
        for (int i = 0; i < mode.Length; i++)
        {
            support += pencil.Critical[i] && mode[i] > 0 ? pencil.Workspace.Volume[i] : 0;
        }

        support = pencil.Layout.Ranks.Sum(support);
        return support > 0 ? Math.Pow(support, 1.0 / pencil.Box.Length) : pencil.Box[0].High - pencil.Box[0].Low;
    }
}
