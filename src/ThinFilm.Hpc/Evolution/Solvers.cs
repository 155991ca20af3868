using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Evolution;

/// <summary>The equilibrium solvers of one evolution.</summary>
internal sealed class Solvers : IDisposable
{
    public Solvers(Workspace workspace, EvolutionSettings settings)
    {
        Newton = new NewtonSolver(workspace, settings.Tolerance);
        Descent = new DescentSolver(workspace, settings.Tolerance, settings.MaxIterations);
        Minimizer = settings.Solver == SolverKind.Staggered ? new StaggeredSolver(workspace, Descent, settings.Tolerance) : null;
    }

    public NewtonSolver Newton { get; }

    public DescentSolver Descent { get; }

    /// <summary>What takes the load steps in place of Newton, if the case asks for that.</summary>
    public IEquilibriumSolver? Minimizer { get; }

    public void Dispose() => Newton.Dispose();
}
