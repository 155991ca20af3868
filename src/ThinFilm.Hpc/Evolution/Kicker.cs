using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Evolution;

/// <summary>Leaves an unstable state: minimises the energy along its mode, within the bounds, then descends to equilibrium.</summary>
internal sealed class Kicker(Workspace workspace, Solvers solvers, double tolerance)
{
    /// <summary>Just past a threshold the dip in energy is very near the state, so amplitudes are scanned by halving.</summary>
    private const int Halvings = 24;
    private const int SlicePoints = 41;

    private readonly double[] trial = workspace.Layout.NewVector();

    /// <summary>Moves x, and returns null, with x unchanged, if the mode lowers the energy by no more than rounding.</summary>
    /// <param name="eitherSign">False for a cone mode, whose opposite would heal.</param>
    public Kick? Apply(double load, double[] x, Bounds bounds, Eigenpair mode, bool eitherSign)
    {
        double[] unstable = [.. x];
        double Energy(double amplitude)
        {
            Vectors.AddScaled(unstable, amplitude, mode.Vector, trial);
            bounds.Project(trial);
            return workspace.Energy.Evaluate(load, trial, []);
        }

        double before = Energy(0);
        double largest = 1 / workspace.DamageDistance(mode.Vector, workspace.Layout.NewVector());
        double amplitude = Deepest(Energy, largest);
        if (eitherSign && Deepest(Energy, -largest) is var opposite
            && Energy(opposite) < Energy(amplitude) - (1e-6 * (before - Energy(amplitude))) - DescentSolver.Rounding(before))
        {
            amplitude = opposite;
        }

        if (!(Energy(amplitude) < before - DescentSolver.Rounding(before)))
        {
            return null;
        }

        trial.CopyTo(x, 0);
        double reach = Math.Min(2 * Math.Abs(amplitude), largest);
        double from = eitherSign ? -reach : 0;
        var slice = Enumerable.Range(0, SlicePoints).Select(k => from + ((reach - from) * k / (SlicePoints - 1))).Select(at => (at, Energy(at))).ToArray();
        int iterations = solvers.Minimizer?.Solve(load, x, bounds).Iterations ?? 0;
        var result = solvers.Descent.Escape(load, x, bounds).After(iterations);
        return result.Converged
            ? new Kick(unstable, mode, slice, amplitude, before, [.. x], result)
            : throw new SolverException($"the descent after a kick stopped at residual {result.Residual:0.0e+0} after {result.Iterations} iterations. {LoadStepper.Remedy(result.Residual, tolerance)}");
    }

    private static double Deepest(Func<double, double> energy, double largest)
    {
        double best = Enumerable.Range(0, Halvings).Select(k => largest / (1 << k)).MinBy(energy);
        return LineMinimum.Find(energy, best / 2, best == largest ? best : 2 * best, 1e-4);
    }
}
