using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Fem;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Continuation;

/// <summary>Newton's method for an equilibrium on a hyperplane of states and loads, with damage free to heal but kept in [0, 1].</summary>
internal sealed class Corrector : IDisposable
{
    public const double Tolerance = 1e-10;

    private const int MostIterations = 10;
    private const int WatchedModes = 4;
    private const double SlopeStep = 1e-6;

    private readonly Workspace workspace;
    private readonly Bounds bounds;
    private readonly Pencil pencil;
    private readonly BifurcationSpectrum spectrum;
    private readonly double[] gradient;
    private readonly double[] rate;
    private readonly double[] scratch;

    public Corrector(Workspace workspace)
    {
        this.workspace = workspace;
        bounds = new Bounds(workspace.Energy);
        pencil = new Pencil(workspace, ModeNorm.L2);
        spectrum = new BifurcationSpectrum(pencil, WatchedModes, tolerance: 3e-2, basis: 10);
        gradient = workspace.Layout.NewVector();
        rate = workspace.Layout.NewVector();
        scratch = workspace.Layout.NewVector();
    }

    /// <summary>The direction in which the load alone changes.</summary>
    public Place AlongLoad => new(workspace.Layout.NewVector(), 1);

    public double Dot(Place a, Place b) => FieldDot(a.X, b.X) + (a.Load * b.Load);

    public double Distance(Place a, Place b)
    {
        Vectors.AddScaled(a.X, -1, b.X, scratch);
        return Norm(new Place(scratch, a.Load - b.Load));
    }

    public Place Unit(Place direction) => direction.Times(1 / Norm(direction));

    /// <summary>The equilibrium on the hyperplane through the guess, or null if Newton fails or strays beyond its reach.</summary>
    public (Place At, double Residual)? Solve(Place guess, Place normal, double reach)
    {
        workspace.Heartbeat();
        var at = guess with { X = [.. guess.X] };
        for (int iteration = 0; iteration <= MostIterations; iteration++)
        {
            bounds.Project(at.X);
            if (!(Distance(at, guess) <= reach))
            {
                return null;
            }

            workspace.Energy.Evaluate(at.Load, at.X, gradient);
            double residual = workspace.Gauge.Residual(at.Load, at.X, gradient, bounds);
            if (residual <= Tolerance)
            {
                return (at, residual);
            }

            for (int i = 0; i < gradient.Length; i++)
            {
                pencil.Free[i] = !bounds.Holds(i, at.X[i], gradient[i]);
            }

            workspace.UpdateHessian(at.Load, at.X);
            if (workspace.Factorization.Factor(new(workspace.Hessian), pencil.Free) is null)
            {
                return null;
            }

            // Block elimination: the Newton step at this load, plus as much of the branch's direction as returns to the plane.
            var direction = Direction(at);
            workspace.Factorization.Solve(gradient, gradient);
            at = at.Plus(-1, new Place(gradient, 0));
            at = at.Plus(Dot(guess.Plus(-1, at), normal) / Dot(direction, normal), direction);
        }

        return null;
    }

    /// <summary>As Solve, with the tangent, the inertia and the eigenvalues nearest zero.</summary>
    public BranchPoint? Correct(Place guess, Place normal, double reach)
    {
        if (Solve(guess, normal, reach) is not var (at, residual))
        {
            return null;
        }

        pencil.MoveTo(at.Load, at.X, bounds);
        int negatives = spectrum.CountBelow(0);
        var tangent = Unit(Direction(at));
        tangent = Dot(tangent, normal) < 0 ? tangent.Times(-1) : tangent;
        var modes = spectrum.Nearest(0, pencil.Free);
        var ahead = at.Plus(SlopeStep, tangent);
        workspace.UpdateHessian(ahead.Load, ahead.X);
        NearMode WithSlope(Eigenpair mode)
        {
            workspace.Hessian.Multiply(mode.Vector, scratch);
            return new NearMode(
                mode.Value,
                (workspace.Layout.Dot(mode.Vector, scratch) - mode.Value) / SlopeStep,
                mode.Vector
            );
        }

        return new BranchPoint(
            at,
            tangent,
            residual,
            negatives,
            workspace.Layout.Total - workspace.Layout.Count(pencil.Free),
            Array.ConvertAll(modes, WithSlope)
        );
    }

    public void Dispose() => spectrum.Dispose();

    private double Norm(Place a) => Math.Sqrt(Dot(a, a));

    private double FieldDot(double[] a, double[] b)
    {
        double[] volume = workspace.Volume;
        double sum = 0;
        for (int i = 0; i < volume.Length; i++)
        {
            sum += volume[i] * a[i] * b[i];
        }

        return workspace.Layout.Ranks.Sum(sum);
    }

    /// <summary>(dx/dε, 1), from the Hessian last factorised.</summary>
    private Place Direction(Place at)
    {
        workspace.LoadDerivative(at.Load, at.X, rate, scratch);
        workspace.Factorization.Solve(rate, rate);
        Vectors.Scale(rate, -1);
        return new Place(rate, 1);
    }
}
