using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Stability;

/// <summary>The states that lie from an equilibrium along a mode, kept within the bounds, and their energies.</summary>
internal sealed class ModeLine
{
    /// <summary>Just past a threshold the dip in energy is very near the state, so amplitudes are scanned by halving.</summary>
    private const int Halvings = 24;

    /// <summary>Of two signs whose dips differ by less than this share, the first is taken, so that mirror images never toss up.</summary>
    private const double Tie = 1e-6;

    private readonly Workspace workspace;
    private readonly double load;
    private readonly double[] origin;
    private readonly double[] mode;
    private readonly Bounds bounds;
    private readonly double[] gradient;

    public ModeLine(Workspace workspace, double load, double[] origin, double[] mode, Bounds bounds)
    {
        this.workspace = workspace;
        this.load = load;
        this.origin = origin;
        this.mode = mode;
        this.bounds = bounds;
        gradient = workspace.Layout.NewVector();
        EnergyAtOrigin = workspace.Energy.Evaluate(load, origin, gradient);
        double[] zero = workspace.Layout.NewVector();
        double weakening = workspace.Energy.Kinks?.Softening is { } softening
            ? workspace.Layout.MaxDistance(mode, zero, workspace.Traits.IsUnbounded) / softening.Reach
            : 0;
        LargestAmplitude = 1 / Math.Max(workspace.Size(mode), weakening);
    }

    public double EnergyAtOrigin { get; }

    /// <summary>Where the mode changes damage by 1, or moves the body as far as its softening reaches.</summary>
    public double LargestAmplitude { get; }

    public double[] StateAt(double amplitude)
    {
        double[] state = workspace.Layout.NewVector();
        Vectors.AddScaled(origin, amplitude, mode, state);
        bounds.Project(state);
        return state;
    }

    public double EnergyAt(double amplitude) => workspace.Energy.Evaluate(load, StateAt(amplitude), []);

    /// <summary>The amplitude of least energy; null unless the energy really falls there.</summary>
    /// <param name="eitherSign">False for a cone mode, whose opposite would heal.</param>
    public double? Dip(bool eitherSign)
    {
        // Without softening, a mode of displacements alone has no negative curvature but that of rounding.
        if (!double.IsFinite(LargestAmplitude))
        {
            return null;
        }

        double amplitude = Deepest(LargestAmplitude);
        if (eitherSign)
        {
            double opposite = Deepest(-LargestAmplitude);
            double fall = EnergyAtOrigin - EnergyAt(amplitude);
            double gain = EnergyAt(amplitude) - EnergyAt(opposite);
            if (gain > (Tie * fall) + DescentSolver.Rounding(EnergyAtOrigin))
            {
                amplitude = opposite;
            }
        }

        return FallsAt(amplitude) ? amplitude : null;
    }

    private double Deepest(double largest)
    {
        double best = Enumerable.Range(0, Halvings).Select(k => largest / (1 << k)).MinBy(EnergyAt);
        return LineMinimum.Find(EnergyAt, best / 2, best == largest ? best : 2 * best, 1e-4);
    }

    // What is left of the residual lowers the energy of any state, and shows nothing about its stability.
    private bool FallsAt(double amplitude)
    {
        double[] change = StateAt(amplitude);
        Vectors.AddScaled(change, -1, origin, change);
        double fromResidual = Math.Min(0, workspace.Layout.Dot(gradient, change));
        return EnergyAt(amplitude) < EnergyAtOrigin + fromResidual - DescentSolver.Rounding(EnergyAtOrigin);
    }
}
