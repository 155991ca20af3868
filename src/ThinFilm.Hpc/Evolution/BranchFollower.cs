using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Evolution;

/// <summary>Carries an equilibrium to another load. What comes of it may not have converged, and is for the caller to judge.</summary>
internal sealed class BranchFollower(Workspace workspace, Solvers solvers, EvolutionSettings settings)
{
    private readonly double[] rate = workspace.Layout.NewVector();
    private readonly double[] gradient = workspace.Layout.NewVector();
    private readonly bool[] free = new bool[workspace.Layout.Owned];

    /// <summary>The state whose rate was last sought.</summary>
    private (Waypoint? From, double[]? Memory, bool Exists) last;
    private (Waypoint From, Bounds Bounds)? lastBounds;

    /// <summary>Whether some Hessian of the last ByNewton was not positive definite.</summary>
    public bool MetSaddle { get; private set; }

    /// <summary>The bounds of a step from this state.</summary>
    public Bounds BoundsAfter(double[] state) =>
        settings.Irreversible ? Bounds.Above(workspace.Energy, state) : new Bounds(workspace.Energy);

    /// <summary>The same for a state that has been reached. Every attempt at the next step asks for them, so they are kept.</summary>
    public Bounds BoundsAfter(Waypoint from)
    {
        lastBounds = ReferenceEquals(lastBounds?.From, from) ? lastBounds : (from, BoundsAfter(from.State));
        return lastBounds!.Value.Bounds;
    }

    /// <summary>Newton alone. If it fails, the state is one from which to descend.</summary>
    /// <param name="expectsConvexity">Whether to give up at the first Hessian that is not positive definite, or where descent would be faster.</param>
    /// <param name="hasJumped">Whether the first instability is past, on the way to which every digit counts.</param>
    public Waypoint ByNewton(Waypoint from, double load, bool expectsConvexity = false, bool hasJumped = false)
    {
        // Moving the edges alone strains their cells so much that Newton would lose the branch.
        var start = settings.Guess == StartingGuess.Previous ? StartingGuess.Affine : settings.Guess;
        var bounds = BoundsAfter(from);
        double[] guess = Predict(from, load, bounds, start);
        double[] x = [.. guess];

        // In a long body, SNES takes as long to set up each iteration as the iteration takes. Where the energy is convex,
        // descent makes the same steps.
        bool descends = expectsConvexity && hasJumped && solvers.Patches.Applies && !SolverOptions.ReachNewton;
        var result = descends
            ? solvers.Descent.Finish(guess, PathSettings.LargestDamageChange, load, x, bounds)
            : solvers.Newton.Solve(load, x, bounds, expectsConvexity);
        MetSaddle = descends ? solvers.Descent.MetSaddle : solvers.Newton.MetSaddle;
        if (result.Converged)
        {
            return new Waypoint(load, x, bounds, result);
        }

        // Its progress is kept only if it was heading downhill, and not for a saddle.
        bool useful =
            !MetSaddle
            && result.Energy <= workspace.Energy.Evaluate(load, guess, [])
            && workspace.Distance(x, guess) <= NewtonSolver.LargestContinuousChange;
        return new Waypoint(load, useful ? x : guess, bounds, result);
    }

    /// <summary>Downhill from a start, giving up if damage moves farther than a reach.</summary>
    public Waypoint ByDescent(Waypoint start, double reach)
    {
        double[] x = [.. start.State];
        return new Waypoint(
            start.Load,
            x,
            start.Bounds,
            solvers.Descent.SolveNear(start.State, reach, start.Load, x, start.Bounds)
        );
    }

    /// <summary>By the solver that the case asks for in place of Newton.</summary>
    public Waypoint ByMinimizer(Waypoint from, double load)
    {
        var bounds = BoundsAfter(from);
        double[] x = Predict(from, load, bounds, settings.Guess);
        return new Waypoint(load, x, bounds, solvers.Minimizer!.Solve(load, x, bounds));
    }

    /// <summary>The same damage, with displacements in equilibrium at the load. The residual is theirs alone.</summary>
    public Waypoint Elastically(Waypoint from, double load)
    {
        var bounds = BoundsAfter(from);
        double[] x = [.. from.State];

        // With no memory and no residual strain they are proportional to the load, and the solve has nothing left to do.
        if (load / from.Load is > 0.5 and < 2 and var ratio && workspace.Energy.Kinks is not { HasMemory: true })
        {
            for (int i = 0; i < x.Length; i++)
            {
                x[i] *= workspace.Traits.IsUnbounded[i] ? ratio : 1;
            }
        }

        return new Waypoint(load, x, bounds, solvers.Descent.SolveFor(workspace.Traits.IsUnbounded, load, x, bounds));
    }

    /// <summary>The exact equilibrium next to an approximate one, or else the one downhill from it.</summary>
    public Waypoint Refine(Waypoint rough)
    {
        double[] x = [.. rough.State];
        var result = solvers.Newton.Solve(rough.Load, x, rough.Bounds);
        if (!result.Converged || workspace.Distance(x, rough.State) > PathSettings.SmallestUnlocatedJump)
        {
            rough.State.CopyTo(x, 0);
            result = solvers.Descent.Solve(rough.Load, x, rough.Bounds).After(result.Iterations);
        }

        return new Waypoint(rough.Load, x, rough.Bounds, result);
    }

    private double[] Predict(Waypoint from, double load, Bounds bounds, StartingGuess start)
    {
        if (start == StartingGuess.Tangent)
        {
            return AlongTangent(from, load, bounds);
        }

        double[] x = [.. from.State];
        if (start == StartingGuess.Previous)
        {
            Vectors.AddScaled(x, load - from.Load, workspace.Energy.RestDirection, x);
        }

        return x;
    }

    private double[] AlongTangent(Waypoint from, double load, Bounds bounds)
    {
        // A step that is refused is tried again from the same state.
        var memory = workspace.Energy.Kinks?.Memory;
        if (!ReferenceEquals(last.From, from) || !ReferenceEquals(last.Memory, memory))
        {
            last = (from, memory, FindRate(from.State, from.Load, bounds));
        }

        double[] ahead = [.. from.State];
        if (last.Exists)
        {
            Vectors.AddScaled(ahead, from.Load - load, rate, ahead);
            bounds.Project(ahead);
        }

        // Next to a fold the tangent is too steep to be of use.
        return workspace.Distance(from.State, ahead) <= NewtonSolver.LargestContinuousChange ? ahead : [.. from.State];
    }

    /// <summary>Finds how fast the state falls as the load rises. False if the Hessian is singular.</summary>
    private bool FindRate(double[] x, double load, Bounds bounds)
    {
        workspace.Energy.Evaluate(load, x, gradient);

        // All of the critical set moves at once. Newton alone would lift the flanks of a crack one node in each iteration.
        for (int i = 0; i < x.Length; i++)
        {
            bool isHeld =
                bounds.Holds(i, x[i], gradient[i])
                && Math.Abs(workspace.Gauge.Density(i, load, x[i], gradient[i])) > ForceGauge.VanishingForce;
            free[i] = bounds.Lower[i] < bounds.Upper[i] && !isHeld;
        }

        workspace.UpdateHessian(load, x);
        if (workspace.Factorization.Factor(new(workspace.Hessian), free) is null)
        {
            return false;
        }

        workspace.LoadDerivative(load, x, rate, gradient);
        workspace.Factorization.Solve(rate, rate);
        return true;
    }
}
