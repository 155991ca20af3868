using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Stability;

/// <summary>The paper's scaling and projection, x ← normalise(P(x − η (Hx − λMx))), from one start. It finds a local minimum.</summary>
internal sealed class ConeProjection(Pencil pencil)
{
    public const double Tolerance = 1e-6;

    private const int MostIterations = 20_000_000;
    private const int IterationsPerHeartbeat = 256;

    private readonly double[] hx = pencil.Layout.NewVector();
    private readonly double[] mx = pencil.Layout.NewVector();
    private readonly double[] gradient = pencil.Layout.NewVector();

    public Eigenpair Minimize(Eigenpair bifurcation)
    {
        double[] x = [.. bifurcation.Vector];
        double stepLength = 1 / LargestRowSum();
        pencil.Clip(x);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (Residual(x) <= Tolerance)
            {
                return pencil.Normalize(x);
            }

            if (iteration % IterationsPerHeartbeat == 0)
            {
                pencil.Workspace.Heartbeat();
            }

            Vectors.AddScaled(x, -stepLength, gradient, x);
            pencil.Clip(x);
        }

        throw new SolverException(
            $"the projection method did not converge in {MostIterations} iterations; use fewer elements, or cone_method = \"auto\""
        );
    }

    /// <summary>Normalises x, and returns how far it is from stationary in the cone, in the units of the eigenvalue.</summary>
    public double Residual(double[] x)
    {
        pencil.Mass.Multiply(x, mx);
        double unit = 1 / Math.Sqrt(pencil.Layout.Dot(x, mx));
        Vectors.Scale(x, unit);
        pencil.Hessian.Multiply(x, hx);
        Vectors.AddScaled(hx, -pencil.Layout.Dot(x, hx) * unit, mx, gradient);
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            gradient[i] = !pencil.Free[i] || (pencil.Critical[i] && x[i] <= 0 && gradient[i] > 0) ? 0 : gradient[i];
            sum += gradient[i] * gradient[i] / pencil.LumpedMass[i];
        }

        return Math.Sqrt(pencil.Layout.Ranks.Sum(sum));
    }

    // Gershgorin's bound on the Hessian's spectrum; its inverse is a step that always descends.
    private double LargestRowSum()
    {
        int[] rowStart = pencil.Hessian.Pattern.RowStart;
        return pencil.Layout.Ranks.Max(
            Enumerable
                .Range(0, hx.Length)
                .Select(row => pencil.Hessian.Values[rowStart[row]..rowStart[row + 1]].ToArray().Sum(Math.Abs))
                .DefaultIfEmpty()
                .Max()
        );
    }
}
