namespace ThinFilm.Hpc.Stability;

/// <summary>How an attempt at a lower bound ended.</summary>
internal enum BoundOutcome
{
    Proved,

    /// <summary>The patch would have more averages than are allowed.</summary>
    TooLarge,

    /// <summary>The weights of the patches cost more stiffness than even the displacements alone have.</summary>
    NotLocal,

    /// <summary>Some negative mode has no average to forbid it: they are too coarse, or the patches too small.</summary>
    Unconstrained,
    NoCertificate,

    /// <summary>Not even with every unknown constrained, so that a finer grid would not help.</summary>
    Exhausted,
}

/// <summary>
/// Proves that the cone eigenvalue exceeds a number μ, on the whole body or patch by patch. With A = H − μM and β ≥ 0
/// relaxed to local averages Φᵀz = c ≥ 0, the least zᵀAz is cᵀSc, S = (ΦᵀA⁻¹Φ)⁻¹, provided that S has as many negative
/// eigenvalues as A. It remains to show that S is copositive.
/// </summary>
internal sealed class ConeBound(Pencil pencil)
{
    /// <summary>A certificate costs the cube of this.</summary>
    public const int MostAverages = 900;

    private const int Refinements = 8;

    /// <summary>Those with the most averages, which take seconds each.</summary>
    private const int MostDearAttempts = 3;

    /// <summary>The relaxation uses up most of the room above the bound, so the certificate is asked for only this much of it.</summary>
    private const double FloorShare = 0.1;

    /// <summary>The bounds tried, as fractions of the cone eigenvalue found.</summary>
    private const double GenerousFraction = 0.5;
    private const double ModestFraction = 1e-3;

    private int Dimension => pencil.Box.Length;

    /// <summary>On a plane, where their number goes with the square, the first grid is as coarse as can succeed.</summary>
    private double AveragesPerWave => Dimension == 1 ? 6 : 4.4;

    /// <summary>Enough for a patch to be several modes wide, so that its weights cost little.</summary>
    private int UsualAverages => Dimension == 1 ? 65 : 441;

    /// <summary>A positive lower bound, or else the limit that was met.</summary>
    /// <param name="least">The least mode without the cone. The averages must be fine enough to forbid it.</param>
    public (double? Bound, ProofLimit? Limit) Prove(Eigenpair cone, Eigenpair least)
    {
        double spacing = Wavelength(least.Vector) / AveragesPerWave;
        (BoundOutcome Outcome, bool IsWhole) Try(double fraction, int limit, bool mayCut = true)
        {
            (double bound, double room) = (fraction * cone.Value, (1 - fraction) * cone.Value);
            var whole = Exceeds(bound, spacing, limit, room, byPatches: false);
            return whole == BoundOutcome.TooLarge && mayCut
                ? (Exceeds(bound, spacing, limit, room, byPatches: true), false)
                : (whole, true);
        }

        // A failure is dear, so the generous bound gets one attempt; and none on a plane's patches, whose weights cost too much.
        if (Try(GenerousFraction, UsualAverages, mayCut: Dimension == 1).Outcome == BoundOutcome.Proved)
        {
            return (GenerousFraction * cone.Value, null);
        }

        for (int level = 0, dear = 0; level < Refinements && dear < MostDearAttempts; level++)
        {
            var (outcome, isWhole) = Try(ModestFraction, UsualAverages);
            if (outcome != BoundOutcome.Proved && !isWhole)
            {
                (outcome, isWhole) = Try(ModestFraction, MostAverages);
                dear++;
            }

            switch (outcome)
            {
                case BoundOutcome.Proved:
                    return (ModestFraction * cone.Value, null);
                case BoundOutcome.NotLocal:
                    return (null, ProofLimit.Locality);
                case BoundOutcome.Exhausted:
                    return (null, isWhole ? ProofLimit.Certificate : ProofLimit.Averages);
            }

            spacing /= Math.Pow(2, 1.0 / Dimension);
        }

        return (null, ProofLimit.Averages);
    }

    /// <summary>Collective.</summary>
    /// <param name="limit">The most averages on the whole body, or on a patch.</param>
    /// <param name="room">How far the cone eigenvalue is thought to lie above the bound; it only steers the search.</param>
    public BoundOutcome Exceeds(double bound, double spacing, int limit, double room, bool byPatches)
    {
        var shifted = pencil.Shifted(bound);
        if (
            Partition.Of(pencil, spacing, byPatches ? limit : null) is not { } partition
            || partition.Sheets(shifted) is not { } sheets
        )
        {
            return BoundOutcome.TooLarge;
        }

        double[] sizes = [.. Enumerable.Range(0, pencil.Layout.Owned).Select(shifted.DiagonalSize)];
        foreach (var sheet in sheets)
        {
            pencil.Workspace.Heartbeat();
            if (
                !partition.IsWhole
                && !pencil.Factorization.TryCholesky(
                    new(sheet.Matrix),
                    [.. sheet.Free.Zip(pencil.TwoSided(), (inPatch, twoSided) => inPatch && twoSided)]
                )
            )
            {
                return BoundOutcome.NotLocal;
            }

            if (LocalAverages.OnGrid(pencil, partition, sheet, limit) is not { } averages)
            {
                return BoundOutcome.TooLarge;
            }

            var projected = ProjectedInverse.Of(pencil.Factorization, sheet, sizes, averages);
            var outcome = projected is null ? BoundOutcome.Unconstrained : Certify(projected, averages.Counts, room);
            if (outcome != BoundOutcome.Proved)
            {
                return averages.IsExact ? BoundOutcome.Exhausted : outcome;
            }
        }

        return BoundOutcome.Proved;
    }

    /// <summary>The ranks share out the patches. So they have no heartbeat meanwhile, which would need them all.</summary>
    private BoundOutcome Certify(ProjectedInverse projected, int[] counts, double room)
    {
        var ranks = pencil.Layout.Ranks;
        var mine = Enumerable
            .Range(0, counts.Length)
            .Where(patch => counts[patch] > 0)
            .Where((_, turn) => turn % ranks.Count == ranks.Rank)
            .Select(patch =>
                (
                    Size: counts[patch],
                    Inverse: Copositivity.Inverse(projected.Matrices[patch], counts[patch], projected.Errors[patch])
                )
            )
            .ToList();

        // No patch's S can have more negative eigenvalues than its A. So if the sums are equal, every patch's are.
        bool isSingular = ranks.Any(mine.Any(patch => patch.Inverse is null));
        if (isSingular || ranks.Sum(mine.Sum(patch => patch.Inverse!.Value.Negatives)) != projected.Negatives)
        {
            return BoundOutcome.Unconstrained;
        }

        var heartbeat = ranks.Count == 1 ? pencil.Workspace.Heartbeat : null;
        bool certified = mine.All(patch =>
            Copositivity.Certify(patch.Inverse!.Value.Matrix, patch.Size, FloorShare * room, heartbeat)
        );
        return ranks.Any(!certified) ? BoundOutcome.NoCertificate : BoundOutcome.Proved;
    }

    /// <summary>Of a mode's damage on the critical set, from its slopes between neighbours; at most twice the body's size.</summary>
    private double Wavelength(double[] mode)
    {
        var (layout, pattern) = (pencil.Layout, pencil.Hessian.Pattern);
        double[] damage = layout
            .Extend([.. mode.Select((value, i) => pencil.Critical[i] ? value : double.NaN)])
            .ToArray();
        double[][] places = Array.ConvertAll(pencil.Workspace.Energy.Coordinates, axis =>
            layout.Extend(axis).ToArray()
        );
        (double slopes, double values) = (0, 0);
        for (int i = 0; i < layout.Owned; i++)
        {
            foreach (int j in pencil.Critical[i] ? pattern.Row(i) : [])
            {
                double squaredDistance = 0;
                foreach (double[] axis in double.IsNaN(damage[j]) ? [] : places)
                {
                    squaredDistance += (axis[i] - axis[j]) * (axis[i] - axis[j]);
                }

                if (squaredDistance > 0)
                {
                    slopes +=
                        pencil.LumpedMass[i] * (damage[i] - damage[j]) * (damage[i] - damage[j]) / squaredDistance;
                    values += pencil.LumpedMass[i] * damage[i] * damage[i];
                }
            }
        }

        double wavelength = 2 * Math.PI * Math.Sqrt(layout.Ranks.Sum(values) / layout.Ranks.Sum(Dimension * slopes));
        return wavelength < 2 * pencil.Workspace.Gauge.BodySize ? wavelength : 2 * pencil.Workspace.Gauge.BodySize;
    }
}
