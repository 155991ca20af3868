using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Continuation;

/// <summary>Traces the branch through the unloaded state, then every branch that bifurcates from a traced one, depth by depth.</summary>
internal sealed class Mapper : IDisposable
{
    private readonly MapSettings settings;
    private readonly Workspace workspace;
    private readonly Corrector corrector;

    /// <param name="mirror">See Atlas.</param>
    public Mapper(IDiscreteEnergy energy, MapSettings settings, int[]? mirror, Action? heartbeat = null)
    {
        this.settings = settings;
        workspace = new Workspace(energy, heartbeat);
        corrector = new Corrector(workspace);
        Atlas = new Atlas(workspace, mirror);
    }

    /// <summary>All that the mapper remembers; a resumed map fills it from the branches already traced.</summary>
    public Atlas Atlas { get; }

    /// <summary>
    /// The directions still to be traced, in order. A branch starts where its parent loses stability rather than where it
    /// regains it; and high modes come first, since lower ones end on them.
    /// </summary>
    public IEnumerable<Junction> Untraced =>
        Atlas
            .Bifurcations.Where(point => point.Depth < settings.Depth)
            .OrderBy(point => point.Depth)
            .ThenBy(point => !point.Destabilizes)
            .ThenByDescending(point => point.At.Load)
            .SelectMany(point => new[] { point, point with { Direction = point.Direction.Times(-1) } })
            .Where(start => !Atlas.IsTraced(start));

    /// <summary>Null when the map is complete.</summary>
    /// <param name="id">The number of branches traced so far.</param>
    public Branch? TraceNext(int id)
    {
        var branch =
            id == 0 ? new BranchTracer(corrector, Atlas, settings, 0, 0).FromState(FirstPoint())
            : Untraced.FirstOrDefault() is { } start
                ? new BranchTracer(corrector, Atlas, settings, id, start.Depth + 1).FromBifurcation(start)
            : null;
        Atlas.Add(branch?.Bifurcations ?? [], branch?.Arms ?? []);
        return branch;
    }

    public void Dispose()
    {
        corrector.Dispose();
        workspace.Dispose();
    }

    private BranchPoint FirstPoint()
    {
        var guess = new Place(workspace.Layout.NewVector(), settings.Low);
        if (corrector.Solve(guess, corrector.AlongLoad, double.MaxValue) is null)
        {
            new DescentSolver(workspace, Corrector.Tolerance, 5000).Solve(
                guess.Load,
                guess.X,
                new Bounds(workspace.Energy)
            );
        }

        return corrector.Correct(guess, corrector.AlongLoad, double.MaxValue)
            ?? throw new SolverException($"no equilibrium found at load {settings.Low}, where the map starts");
    }
}
