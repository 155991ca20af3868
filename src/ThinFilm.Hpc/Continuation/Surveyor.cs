using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Continuation;

/// <summary>Finds a point of a branch, with its tangent and inertia, and its eigenpairs where something asks for them.</summary>
internal sealed class Surveyor
{
    private const int LanczosSteps = 9;

    /// <summary>More steps for each mode that crosses at once.</summary>
    private const int StepsPerCrossing = 6;

    /// <summary>Per unit of arclength. An eigenvalue farther from zero than this can carry it in a step is not watched.</summary>
    private const double FastestEigenvalue = 8;

    /// <summary>Over a shorter stretch, a free crack moves as the mesh has it, and not as the branch does.</summary>
    private const double LeastTellingChord = 8e-3;

    private const double SlopeStep = 1e-5;

    private readonly Workspace workspace;
    private readonly double watched;
    private readonly NearModes nearModes;
    private readonly SparseMatrix change;
    private readonly double[] scratch;

    public Surveyor(Workspace workspace, double largestStep)
    {
        this.workspace = workspace;
        watched = FastestEigenvalue * largestStep;
        Corrector = new Corrector(workspace);
        Slides = new Slides(workspace, Metric, Corrector.Fronts);
        nearModes = new NearModes(workspace, Metric);
        change = new SparseMatrix(workspace.Energy.Pattern);
        scratch = workspace.Layout.NewVector();
    }

    public Corrector Corrector { get; }

    public Slides Slides { get; }

    public Metric Metric => Corrector.Metric;

    /// <summary>The point on the hyperplane through the guess, or null if there is none within reach.</summary>
    /// <param name="beside">A point nearby on the same branch, which says what cracks to hold; null at the start of one.</param>
    public BranchPoint? Find(Place guess, Place normal, double reach, BranchPoint? beside)
    {
        var found = Corrector.Solve(guess, normal, reach, beside?.Holds ?? []);
        if (found is null && beside is null && EveryCrack(guess) is [_, ..] holds)
        {
            found = Corrector.Solve(guess, normal, reach, holds);
        }

        return found is null ? null : Examine(found, normal, beside);
    }

    /// <summary>As Find, with no crack held, from a guess that has the right active set but not yet the forces to show it.</summary>
    public BranchPoint? FindFromSupport(Place guess, Place normal, double reach, BranchPoint beside) =>
        Corrector.SolveFromSupport(guess, normal, reach, []) is { } found ? Examine(found, normal, beside) : null;

    /// <summary>Holds that keep each crack where it is, and may not stay on.</summary>
    public Hold[] EveryCrack(Place at) =>
        [.. Slides.Shifts(at.X).Select(shift => new Hold(Metric.Unit(shift), Grip: 0))];

    /// <summary>The eigenpairs nearest zero, enough of them to hold so many that cross it.</summary>
    public NearMode[] ModesAt(BranchPoint point, int crossing) =>
        crossing == 1 && point.Modes is [_, ..] ? point.Modes
        : Factor(point.At) is null ? []
        : nearModes.Find(LanczosSteps + (StepsPerCrossing * crossing), double.MaxValue);

    /// <summary>
    /// The active set that a point's tangent leads to: the point with whatever that set holds put on its bound, and the
    /// set's own unit tangent, of either sign.
    /// </summary>
    public (Place Corner, Place Tangent)? Beyond(BranchPoint point, double length)
    {
        var probe = Corrector.Admissible(point.At.Plus(length, point.Tangent));
        workspace.Energy.Evaluate(probe.Load, probe.X, scratch);
        Corrector.Fronts.Choose(probe.X, scratch, advances: true);
        workspace.UpdateHessian(probe.Load, probe.X);
        if (!workspace.Factorization.TryFactorUnchecked(new(workspace.Hessian), Corrector.Fronts.Free))
        {
            return null;
        }

        double[] x = [.. point.At.X.Select((value, i) => Corrector.Fronts.Free[i] ? value : probe.X[i])];
        return (point.At with { X = x }, Corrector.Tangent(probe, Corrector.AlongLoad, []));
    }

    private (int Negatives, int Held)? Factor(Place at)
    {
        workspace.Energy.Evaluate(at.Load, at.X, scratch);
        int held = Corrector.Fronts.Settle(at, scratch);
        workspace.UpdateHessian(at.Load, at.X);
        return workspace.Factorization.Factor(new(workspace.Hessian), Corrector.Fronts.Free) is int negatives
            ? (negatives, held)
            : null;
    }

    private BranchPoint? Examine(Solution found, Place heading, BranchPoint? beside)
    {
        var at = found.At;
        if (Factor(at) is not var (negatives, held))
        {
            return null;
        }

        // Where fronts move, eigenvalues jump with every node, and their slopes foretell nothing.
        var modes = held == 0 ? nearModes.Find(LanczosSteps, watched) : [];
        bool maySlide = held > 0 || (modes is [var nearest, ..] && Math.Abs(nearest.Value) < 2 * Slides.LeastStiffness);
        var slides = maySlide ? Slides.Find(at.X, heading) : [];
        Hold[] holds = [.. slides.Select(slide => slide.Hold)];
        var chord = holds is [] || beside is null ? null : at.Plus(-1, beside.At);
        var way = chord is not null && Metric.Norm(chord) > LeastTellingChord ? Metric.Unit(chord) : heading;
        var tangent = Corrector.Tangent(at, way, holds);

        // A free slide is no negative mode. One that may or may not be free keeps the part that it had.
        int fewest = Math.Max(0, negatives - slides.Count(slide => slide.Stiffness < 0));
        int most = Math.Max(0, negatives - slides.Count(slide => slide.Stiffness is < 0 and > -Slides.SurelyFree));
        return new BranchPoint(at, tangent, found.Residual, Math.Clamp(beside?.Negatives ?? fewest, fewest, most), held)
        {
            Energy = found.Energy,
            Holds = holds,
            Modes = WithSlopes(modes, at, tangent),
        };
    }

    private NearMode[] WithSlopes(NearMode[] modes, Place at, Place tangent)
    {
        if (modes is [])
        {
            return modes;
        }

        var ahead = at.Plus(SlopeStep, tangent);
        workspace.Energy.Hessian(ahead.Load, ahead.X, change);
        Vectors.AddScaled(change.Values, -1, workspace.Hessian.Values, change.Edit());
        return Array.ConvertAll(modes, mode =>
        {
            change.Multiply(mode.Vector, scratch);
            return mode with { Slope = Vectors.Dot(mode.Vector, scratch) / SlopeStep };
        });
    }
}
