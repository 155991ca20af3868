using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>An energy with the one Hessian and one factorisation that its solvers take turns to use.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly double[] gradient;
    private readonly double[] zero;

    // Where the Hessian was last assembled, and its version then.
    private readonly double[] assembledState;
    private (double Load, long Version) assembled = (double.NaN, 0);

    public Workspace(IDiscreteEnergy energy, Action? heartbeat = null)
    {
        Heartbeat = heartbeat ?? (() => { });
        Energy = energy;
        Hessian = new SparseMatrix(energy.Pattern);
        Factorization = new Factorization(energy.Pattern, energy.Coordinates);
        Mass = energy.Mass(ModeNorm.L2);
        Volume = Mass.RowSums();
        gradient = Layout.NewVector();
        zero = Layout.NewVector();
        assembledState = Layout.NewVector();
        UpdateHessian(0, zero);
        Gauge = new ForceGauge(energy, Volume, Hessian);
    }

    public IDiscreteEnergy Energy { get; }

    /// <summary>Called on all ranks between iterations; it may throw to stop the work.</summary>
    public Action Heartbeat { get; }

    public Layout Layout => Energy.Pattern.Layout;

    public SparseMatrix Hessian { get; }

    public Factorization Factorization { get; }

    public SparseMatrix Mass { get; }

    /// <summary>The lumped mass: how much of the body each unknown stands for.</summary>
    public double[] Volume { get; }

    public UnknownTraits Traits => Energy.Traits;

    public ForceGauge Gauge { get; }

    /// <summary>Evaluates a state afresh, and says whether it is an equilibrium.</summary>
    public SolveResult Check(double load, double[] x, Bounds bounds, double tolerance)
    {
        double energy = Energy.Evaluate(load, x, gradient);
        double residual = Gauge.Residual(load, x, gradient, bounds);
        return new SolveResult(residual <= tolerance, 0, residual, energy);
    }

    /// <summary>A state's verdict, its proof and the step that leaves it all ask for one Hessian, which is then assembled once.</summary>
    public void UpdateHessian(double load, ReadOnlySpan<double> x)
    {
        // At a kink, the Hessian also depends on the side that is being examined.
        bool isKnown = Energy.Kinks is null && assembled == (load, Hessian.Version) && x.SequenceEqual(assembledState);
        if (Layout.Ranks.Any(!isKnown))
        {
            Energy.Hessian(load, x, Hessian);
            x.CopyTo(assembledState);
            assembled = (load, Hessian.Version);
        }
    }

    /// <summary>How far apart two states are: the greatest difference in any bounded field.</summary>
    public double Distance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Layout.MaxDistance(a, b, Energy.Traits.IsBounded);

    /// <summary>The greatest magnitude of any bounded field in a change of state.</summary>
    public double Size(ReadOnlySpan<double> change) => Distance(change, zero);

    /// <summary>How unevenly the bounded fields change between two states: the greatest change less the least.</summary>
    public double UnevenChange(double[] from, double[] to)
    {
        (double least, double greatest) = (double.MaxValue, double.MinValue);
        foreach (int i in Traits.Bounded)
        {
            (least, greatest) = (Math.Min(least, to[i] - from[i]), Math.Max(greatest, to[i] - from[i]));
        }

        return Math.Max(0, Layout.Ranks.Max(greatest) - Layout.Ranks.Min(least));
    }

    /// <summary>The gradient's derivative with respect to the load; exact where the energy is quadratic in the load.</summary>
    public void LoadDerivative(double load, ReadOnlySpan<double> x, Span<double> derivative, Span<double> scratch)
    {
        const double HalfStep = 1.0 / 64;
        Energy.Evaluate(load + HalfStep, x, derivative);
        Energy.Evaluate(load - HalfStep, x, scratch);
        Vectors.AddScaled(derivative, -1, scratch, derivative);
        Vectors.Scale(derivative, 0.5 / HalfStep);
    }

    public void Dispose() => Factorization.Dispose();
}
