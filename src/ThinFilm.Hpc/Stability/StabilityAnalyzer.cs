using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Stability;

/// <summary>Gives an equilibrium its verdict.</summary>
internal sealed class StabilityAnalyzer : IDisposable
{
    public const int ModesForConeStarts = 2;

    private readonly StabilitySettings settings;
    private readonly bool irreversible;
    private readonly double tolerance;
    private readonly Pencil pencil;
    private readonly BifurcationSpectrum spectrum;
    private readonly ConeSearch search;
    private readonly ConeBound bound;

    /// <param name="tolerance">A smaller gradient counts as zero.</param>
    public StabilityAnalyzer(Workspace workspace, StabilitySettings settings, bool irreversible, double tolerance)
    {
        this.settings = settings;
        this.irreversible = irreversible;
        this.tolerance = tolerance;
        pencil = new Pencil(workspace, settings.Norm);
        spectrum = new BifurcationSpectrum(pencil, irreversible ? ModesForConeStarts : 1);
        search = new ConeSearch(pencil, spectrum);
        bound = new ConeBound(pencil);
    }

    public Analysis Analyze(double load, double[] x, Bounds bounds, SearchHint hint)
    {
        var modes = LeastModes(load, x, bounds, hint);
        int negatives = spectrum.ProvedBelow >= 0 ? 0 : Math.Max(spectrum.CountBelow(0), modes[0].Value < 0 ? 1 : 0);

        // At the very onset of AT1's damage there is none to heal, so a reversible film too can only gain some.
        var cone = irreversible ? MinimizeOnCone(modes, hint) : negatives > 0 && IsSound(x) ? MinimizeOnCone(modes, default) : null;
        double? lowerBound = cone is null ? null
            : negatives == 0 ? Math.Min(modes[0].Value, cone.Value)
            : cone.Value > 0 && settings.Prove ? bound.Prove(cone) : null;
        return new Analysis(modes[0], negatives, cone, lowerBound);
    }

    public double BifurcationEigenvalue(double load, double[] x, Bounds bounds, SearchHint hint) => LeastModes(load, x, bounds, hint)[0].Value;

    public double ConeEigenvalue(double load, double[] x, Bounds bounds, SearchHint hint) => MinimizeOnCone(LeastModes(load, x, bounds, hint), hint).Value;

    public void Dispose() => spectrum.Dispose();

    private bool IsSound(double[] x) => pencil.Workspace.DamageDistance(x, pencil.Layout.NewVector()) == 0;

    private Eigenpair[] LeastModes(double load, double[] x, Bounds bounds, SearchHint hint)
    {
        pencil.Workspace.Heartbeat();
        pencil.MoveTo(load, x, bounds, tolerance);
        return spectrum.Least(pencil.Free, hint.Eigenvalue);
    }

    private Eigenpair MinimizeOnCone(Eigenpair[] modes, SearchHint hint) =>
        settings.ConeMethod == ConeMethod.Projection ? new ConeProjection(pencil).Minimize(modes[0]) : search.Minimize(modes, hint.ConeMode);
}
