using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Evolution;

/// <summary>Carries an equilibrium from one load to the next: by Newton where the branch goes on, else by descent or in smaller steps.</summary>
internal sealed class LoadStepper(Workspace workspace, Solvers solvers, EvolutionSettings settings)
{
    private const int DeepestCutback = 6;

    /// <summary>An uneven change of damage beyond this, off the branch, is reported as a jump.</summary>
    private const double SmallestJump = 0.1;

    private readonly double[] guess = workspace.Layout.NewVector();

    /// <summary>The bounds of the last solve.</summary>
    public Bounds Bounds { get; } = new(workspace.Energy);

    /// <summary>Turns x, an equilibrium at one load, into one at another; and says whether a jump was needed.</summary>
    public (SolveResult Result, bool Snapped) Advance(double[] x, double from, double to, bool onSaddle, int depth = 0)
    {
        double[] origin = [.. x];

        // The hybrid method hands over to Newton on a stable saddle, which any minimiser would leave.
        bool handedOver = settings is { IsQuasiNewton: true, Kick: true } && (onSaddle || (settings.Irreversible && ReachesSaddle(x, from, to)));
        var minimizer = handedOver ? null : solvers.Minimizer;
        var result = minimizer is not null ? Minimize(minimizer, x, from, to) : FollowBranch(x, from, to);
        bool followed = result.Converged && minimizer is null;

        // Near a saddle, a long Newton solve may have changed branch, and descent would leave one that goes on.
        bool byPatches = !followed && !onSaddle && solvers.Patches.Applies;
        bool inDoubt = minimizer is null && !byPatches && solvers.Newton.MetSaddle && depth < settings.Cutbacks
            && !(followed && (onSaddle || result.Iterations <= 2));
        if (!inDoubt)
        {
            if (!result.Converged && minimizer is null)
            {
                int spent = result.Iterations + (byPatches ? solvers.Patches.Relax(to, x, Bounds) : 0);
                result = solvers.Descent.Solve(to, x, Bounds).After(spent);
            }

            // A quasi-Newton stall is part of what that solver does, so the step is kept, and marked.
            if (result.Converged || (settings.IsQuasiNewton && minimizer is not null && double.IsFinite(result.Residual)))
            {
                return (result, !followed && workspace.UnevenChange(origin, x) > SmallestJump);
            }
        }

        if (!inDoubt && depth >= DeepestCutback)
        {
            throw new SolverException(
                $"no equilibrium found: the residual stayed at {result.Residual:0.0e+0}, above the tolerance {settings.Tolerance:0.0e+0}, "
                + $"after {result.Iterations} iterations and with the step cut to 1/{1 << depth}. {Remedy(result.Residual, settings.Tolerance)}");
        }

        origin.CopyTo(x, 0);
        var first = Advance(x, from, (from + to) / 2, onSaddle, depth + 1);
        var second = Advance(x, (from + to) / 2, to, onSaddle, depth + 1);
        return (second.Result.After(result.Iterations + first.Result.Iterations), first.Snapped || second.Snapped);
    }

    /// <summary>What a user can try where descent has stalled.</summary>
    public static string Remedy(double residual, double tolerance) => residual < 1e3 * tolerance
        ? "On a very fine mesh or a very stiff substrate, rounding leaves about that much; raise evolution.tolerance above it"
        : "If broken pieces have come loose, set a residual_stiffness such as 1e-6; else raise evolution.max_iterations";

    /// <summary>Newton alone. If it fails, x is left at a point from which to descend.</summary>
    public SolveResult FollowBranch(double[] x, double from, double to)
    {
        // Moving the edges alone strains their cells so much that Newton would lose the branch.
        Predict(x, from, to, settings.Guess == StartingGuess.Previous ? StartingGuess.Affine : settings.Guess);
        x.CopyTo(guess, 0);
        double ceiling = workspace.Energy.Evaluate(to, x, []);
        var result = solvers.Newton.Solve(to, x, Bounds);

        // An equilibrium above the guess is on another branch, as is one that took a long way to reach.
        bool onBranch = result.Energy <= ceiling + DescentSolver.Rounding(ceiling)
            && ((result.Converged && result.Iterations <= 2) || workspace.DamageDistance(x, guess) <= NewtonSolver.LargestContinuousChange);

        // Where it fails, Newton's progress is kept only if it was not heading for a saddle.
        if (!onBranch || (!result.Converged && solvers.Newton.MetSaddle))
        {
            guess.CopyTo(x, 0);
        }

        return result with { Converged = result.Converged && onBranch };
    }

    /// <summary>Replaces an approximate state with the exact equilibrium next to it, or else with the one downhill from it.</summary>
    public SolveResult Refine(double[] x, double load)
    {
        x.CopyTo(guess, 0);
        var result = solvers.Newton.Solve(load, x, Bounds);
        if (!result.Converged || workspace.DamageDistance(x, guess) > SmallestJump)
        {
            guess.CopyTo(x, 0);
            result = solvers.Descent.Solve(load, x, Bounds).After(result.Iterations);
        }

        return result;
    }

    private bool ReachesSaddle(double[] x, double from, double to) => FollowBranch([.. x], from, to).Converged && solvers.Newton.MetSaddle;

    private SolveResult Minimize(IEquilibriumSolver minimizer, double[] x, double from, double to)
    {
        Predict(x, from, to, settings.Guess);
        return minimizer.Solve(to, x, Bounds);
    }

    private void Predict(double[] x, double from, double to, StartingGuess start)
    {
        if (settings.Irreversible)
        {
            Bounds.SetFloor(x);
        }

        if (start == StartingGuess.Previous)
        {
            Vectors.AddScaled(x, to - from, workspace.Energy.RestDirection, x);
        }
        else if (start == StartingGuess.Tangent)
        {
            AddTangent(x, from, to - from);
        }
    }

    private void AddTangent(double[] x, double load, double increment)
    {
        double[] rate = workspace.Layout.NewVector();
        workspace.LoadDerivative(load, x, rate, guess);
        workspace.Energy.Evaluate(load + increment, x, guess);
        bool[] free = [.. x.Select((value, i) => !Bounds.Holds(i, value, guess[i]))];
        workspace.UpdateHessian(load, x);
        if (workspace.Factorization.Factor(new(workspace.Hessian), free) is not null)
        {
            workspace.Factorization.Solve(rate, rate);
            Vectors.AddScaled(x, -increment, rate, rate);
            Bounds.Project(rate);

            // Next to a fold the tangent is too steep to be of use.
            if (workspace.DamageDistance(x, rate) <= NewtonSolver.LargestContinuousChange)
            {
                rate.CopyTo(x, 0);
            }
        }
    }
}
