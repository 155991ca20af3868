namespace ThinFilm.Hpc.Equilibrium;

/// <summary>How a solve ended. The residual is recomputed from the final state, never taken from a library.</summary>
internal readonly record struct SolveResult(bool Converged, int Iterations, double Residual, double Energy)
{
    /// <summary>This result, counting the iterations that led up to it.</summary>
    public SolveResult After(int iterations) => this with { Iterations = Iterations + iterations };
}

internal interface IEquilibriumSolver
{
    /// <summary>Moves x, which must be within the bounds, towards an equilibrium at the load.</summary>
    SolveResult Solve(double load, double[] x, Bounds bounds);
}
