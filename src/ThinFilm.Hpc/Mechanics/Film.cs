namespace ThinFilm.Hpc.Mechanics;

/// <summary>The numbers that describe one state of a film.</summary>
/// <param name="Stress">The mean over the film.</param>
/// <param name="HomogeneousEnergy">Of the uniform state at this load, where a closed form gives one.</param>
internal sealed record FilmMeasures(
    double Energy, double Stress, double Dissipated, double? HomogeneousEnergy, double DamageMax, double DamageMin, double DamageGradientNorm, int Mode, int Cracks);

/// <summary>A discretised film as its users see it: fields on the whole mesh and measures of a state, from the solvers' unknowns.</summary>
internal sealed class Film(FilmEnergy energy) : IDisposable
{
    private readonly HomogeneousBranch? homogeneous = energy.Model is { Law: StandardLaw law, Edges: EdgeCondition.Clamped } ? new(energy.Model, law) : null;

    public FilmEnergy Energy { get; } = energy;

    public FilmMesh Mesh => Energy.Mesh;

    /// <summary>The coefficients of every node, exactly; Restore undoes it.</summary>
    public double[] Coefficients(double[] x)
    {
        double[] slots = new double[Energy.Map.Unknown.Length];
        Energy.Map.Spread(x, slots);
        return slots;
    }

    public double[] Restore(double[] coefficients)
    {
        double[] x = Energy.Map.Layout.NewVector();
        Energy.Map.Collect(coefficients, x);
        return x;
    }

    /// <summary>The fields of a state at a load, or of a perturbation if the load is zero.</summary>
    public FilmFields Fields(double load, double[] x) => FilmFields.Of(Energy, load, Coefficients(x));

    public FilmMeasures Measure(double load, double[] x, FilmFields fields)
    {
        var integrals = Energy.Integrate(load, x);
        return new FilmMeasures(
            integrals.Stored + integrals.Dissipated,
            integrals.Stress,
            integrals.Dissipated,
            homogeneous?.Energy(load),
            fields.Alpha.Max(),
            fields.Alpha.Min(),
            Math.Sqrt(integrals.DamageGradientSquared),
            DamageProfile.Mode(fields.Alpha),
            DamageProfile.Cracks(fields.Alpha, Energy.Model.Ell * fields.Alpha.Length).Count);
    }

    /// <summary>For each unknown of damage on a line, the one at 1 − x; the others stay in place.</summary>
    public int[] Mirror()
    {
        int[] mirror = [.. Enumerable.Range(0, Energy.IsDamage.Length)];
        int[] damage = Array.FindAll(mirror, unknown => Energy.IsDamage[unknown]);
        for (int k = 0; k < damage.Length; k++)
        {
            mirror[damage[k]] = damage[^(k + 1)];
        }

        return mirror;
    }

    /// <summary>Advice if the mesh is too coarse for a crack with this peak damage, else null.</summary>
    public string? ResolutionWarning(double peakDamage)
    {
        int order = Mesh.NodesPerCell - 1;
        return Mesh.CellCount >= Resolution.ElementsNeeded(Energy.Model, order, peakDamage) ? null
            : $"cracks are under-resolved: {Mesh.CellCount} elements are too few for damage that peaks at {peakDamage:0.####}, so cracks may be "
                + $"pinned and their stability misjudged. Use mesh.elements = {Resolution.DefaultElements(Energy.Model, order)}.";
    }

    public void Dispose() => Energy.Dispose();
}
