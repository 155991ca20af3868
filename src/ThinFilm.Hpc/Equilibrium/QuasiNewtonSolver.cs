using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Equilibrium;

/// <summary>
/// Minimisation from energy and gradient alone. Its picture of the Hessian is always positive definite, so it cannot tell a
/// saddle from a minimum; that is the artefact that users come to see.
/// </summary>
/// <param name="memory">The number of BFGS corrections kept; 0 selects conjugate gradients.</param>
/// <param name="alwaysBounded">If false, bounds are imposed only when they are seen to matter.</param>
internal sealed class QuasiNewtonSolver(
    Workspace workspace,
    int memory,
    bool alwaysBounded,
    double tolerance,
    int mostIterations
) : IEquilibriumSolver
{
    private const int EvaluationsPerHeartbeat = 64;

    /// <summary>
    /// TAO stops on the Euclidean norm of the nodal forces. This value of it meets the tolerance on any mesh; on a coarse
    /// one, where a larger would do, the tolerance itself is used, as in the paper.
    /// </summary>
    private readonly double nodalTolerance = tolerance / Math.Max(1, workspace.Gauge.LargestWeight);

    public SolveResult Solve(double load, double[] x, Bounds bounds)
    {
        int iterations = 0;
        if (!alwaysBounded)
        {
            double[] free = [.. x];
            iterations = Minimize(load, free, bounds, bounded: false);
            if (bounds.Contain(free))
            {
                free.CopyTo(x, 0);
                return workspace.Check(load, x, bounds, tolerance).After(iterations);
            }
        }

        iterations += Minimize(load, x, bounds, bounded: true);
        bounds.Project(x);
        return workspace.Check(load, x, bounds, tolerance).After(iterations);
    }

    // A new TAO each time: it keeps scalings from one solve to the next, which a resumed run would lack.
    private int Minimize(double load, double[] x, Bounds bounds, bool bounded)
    {
        int evaluations = 0;
        double Objective(ReadOnlySpan<double> point, Span<double> slope)
        {
            if (evaluations++ % EvaluationsPerHeartbeat == 0)
            {
                workspace.Heartbeat();
            }

            return workspace.Energy.Evaluate(load, point, slope);
        }

        using var tao = new TaoMinimizer(
            workspace.Layout.Ranks,
            x.Length,
            Objective,
            memory,
            nodalTolerance,
            mostIterations
        );
        return tao.Solve(x, bounded, bounds.Lower, bounds.Upper);
    }
}
