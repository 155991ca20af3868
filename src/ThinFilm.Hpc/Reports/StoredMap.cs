using MathNet.Numerics.Interpolation;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Continuation;

namespace ThinFilm.Hpc.Reports;

/// <param name="Excess">Energy above the homogeneous state; the energy itself where there is none.</param>
/// <param name="StableAfter">Whether the stretch from here to the next point is stable.</param>
/// <param name="State">The row of its fields; null at an event.</param>
internal sealed record MapPoint(
    PointKind Kind,
    double Load,
    double Energy,
    double Slope,
    double Excess,
    double Amplitude,
    bool StableAfter,
    int? State
);

internal sealed record MapBranch(int Id, int? Parent, int Depth, int Mode, string End, int? Joins, MapPoint[] Points)
{
    public IEnumerable<double> Loads(PointKind kind) =>
        Points.Where(point => point.Kind == kind).Select(point => point.Load);

    /// <summary>The longest runs of points joined by stretches that are all stable, or all unstable.</summary>
    public IEnumerable<MapPoint[]> Stretches(bool stable)
    {
        for (int first = 0, last; first + 1 < Points.Length; first = last)
        {
            for (last = first + 1; last + 1 < Points.Length && Points[last].StableAfter == Points[first].StableAfter; )
            {
                last++;
            }

            if (Points[first].StableAfter == stable)
            {
                yield return Points[first..(last + 1)];
            }
        }
    }
}

/// <summary>The history of a map, read by branches.</summary>
internal sealed class StoredMap
{
    public StoredMap(History history)
    {
        History = history;
        double[] Column(string name) => history.Numbers($"points/{name}");
        static int? Whole(double value) => double.IsNaN(value) ? null : (int)value;
        var (load, energy, slope, uniform) = (
            Column("load"),
            Column("energy"),
            Column("energy_slope"),
            Column("homogeneous_energy")
        );
        var (high, low, negatives, state, branchOf) = (
            Column("damage_max"),
            Column("damage_min"),
            Column("negative_modes"),
            Column("state"),
            Column("branch")
        );
        HasUniformState = uniform.Any(double.IsFinite);
        var points = history
            .Texts("points/kind")
            .Index()
            .ToLookup(
                kind => (int)branchOf[kind.Index],
                kind => new MapPoint(
                    Enum.Parse<PointKind>(kind.Item, ignoreCase: true),
                    load[kind.Index],
                    energy[kind.Index],
                    slope[kind.Index],
                    energy[kind.Index] - (HasUniformState ? uniform[kind.Index] : 0),
                    high[kind.Index] - low[kind.Index],
                    negatives[kind.Index] == 0,
                    Whole(state[kind.Index])
                )
            );
        var (parent, depth, mode, joins) = (
            history.Numbers("branches/parent"),
            history.Numbers("branches/depth"),
            history.Numbers("branches/mode"),
            history.Numbers("branches/joins")
        );
        Branches =
        [
            .. history
                .Texts("branches/end")
                .Select(
                    (end, id) =>
                        new MapBranch(
                            id,
                            Whole(parent[id]),
                            (int)depth[id],
                            (int)mode[id],
                            end,
                            Whole(joins[id]),
                            [.. points[id]]
                        )
                ),
        ];
        Branches = [.. Branches.Select(branch => branch with { Joins = branch.Joins ?? JoinedLater(branch) })];
        Windows =
        [
            .. Branches.SelectMany(branch =>
                branch.Stretches(stable: true).Select(stretch => Window(branch, stretch)).OfType<StableWindow>()
            ),
        ];
        Graph = new MinimaGraph(Windows, history.Numbers("range") is [_, var highest] ? highest : 0);
    }

    public History History { get; }

    public bool HasUniformState { get; }

    public MapBranch[] Branches { get; }

    public StableWindow[] Windows { get; }

    public MinimaGraph Graph { get; }

    public IEnumerable<StableWindow> WindowsOf(MapBranch branch) =>
        Windows.Where(window => window.Branch == branch.Id).OrderBy(window => window.From);

    private static StableWindow? Window(MapBranch branch, MapPoint[] stretch)
    {
        // A junction's load is taken from the other branch, so its energy need not fit the curve through this one.
        var points = stretch
            .Where(point => point.Kind != PointKind.Junction)
            .DistinctBy(point => Math.Round(point.Load, 7))
            .OrderBy(point => point.Load)
            .ToArray();
        return points.Length < 2
            ? null
            : new StableWindow(
                branch.Id,
                branch.Mode,
                branch.Depth,
                stretch.Min(point => point.Load),
                stretch.Max(point => point.Load),
                CubicSpline.InterpolateHermiteSorted(
                    [.. points.Select(point => point.Load)],
                    [.. points.Select(point => point.Energy)],
                    [.. points.Select(point => point.Slope)]
                )
            );
    }

    /// <summary>The branch that this one ends on, if that was traced only afterwards.</summary>
    private int? JoinedLater(MapBranch branch) =>
        branch.Points is [_, .., { Kind: PointKind.Junction } tip]
            ? Branches
                .FirstOrDefault(other =>
                    other != branch
                    && other.Points.Any(point =>
                        point.Kind == PointKind.Bifurcation
                        && Math.Abs(point.Load - tip.Load) < 1e-3
                        && Math.Abs(point.Excess - tip.Excess) < 1e-5
                        && Math.Abs(point.Amplitude - tip.Amplitude) < 0.01
                    )
                )
                ?.Id
            : null;
}
