namespace ThinFilm.Hpc.Equilibrium;

/// <summary>
/// Alternate minimisation over displacement and damage. It converges only linearly, and hardly at all near a
/// bifurcation, so after its allowance of sweeps the trust region finishes the descent.
/// </summary>
internal sealed class StaggeredSolver(Workspace workspace, DescentSolver descent, double tolerance) : IEquilibriumSolver
{
    private const int MostSweeps = 200;

    public SolveResult Solve(double load, double[] x, Bounds bounds)
    {
        for (int sweep = 1; sweep <= MostSweeps; sweep++)
        {
            descent.SolveFor(workspace.Traits.IsUnbounded, load, x, bounds);
            descent.SolveFor(workspace.Traits.IsBounded, load, x, bounds);
            if (workspace.Check(load, x, bounds, tolerance) is { Converged: true } result)
            {
                return result.After(sweep);
            }
        }

        return descent.Solve(load, x, bounds).After(MostSweeps);
    }
}
