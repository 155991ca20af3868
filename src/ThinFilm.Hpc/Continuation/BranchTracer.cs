using MathNet.Numerics.RootFinding;

namespace ThinFilm.Hpc.Continuation;

/// <summary>Follows one branch until it leaves the range of loads, joins another, or is lost.</summary>
internal sealed class BranchTracer(Corrector corrector, Atlas atlas, MapSettings settings, int id, int depth)
{
    private const int MostStations = 20_000;

    private static readonly double[] FirstSteps = [4e-3, 1e-2, 2e-2, 4e-2, 1e-3];

    private readonly ArcStepper stepper = new(corrector, settings.MaxStep);
    private readonly List<Station> stations = [];
    private readonly List<Junction> bifurcations = [];
    private readonly List<Junction> arms = [];
    private double travelled;
    private int? joins;

    public Branch FromState(BranchPoint first)
    {
        stepper.Restart(settings.MaxStep);
        return Finish(null, Follow(first));
    }

    public Branch FromBifurcation(Junction start)
    {
        arms.Add(start);
        foreach (double step in FirstSteps)
        {
            if (corrector.Correct(start.At.Plus(step, start.Direction), start.Direction, 4 * step) is { } first)
            {
                stations.Add(new Station(PointKind.Junction, start.At, first.Negatives));
                stepper.Restart(step);
                return Finish(
                    start.Branch,
                    first.At.Load < settings.Low || first.At.Load > settings.High
                        ? BranchEnd.LeavesRange
                        : Follow(first)
                );
            }
        }

        stations.Add(new Station(PointKind.Junction, start.At, 1));
        return Finish(start.Branch, BranchEnd.Lost);
    }

    private Branch Finish(int? parent, BranchEnd end) =>
        new(id, parent, depth, stations, end, joins, bifurcations, arms);

    private BranchEnd Follow(BranchPoint point)
    {
        AddState(point);
        while (stations.Count < MostStations && stepper.Advance(point) is { } arcs)
        {
            foreach (var arc in arcs)
            {
                if (Cross(arc) is { } end)
                {
                    return end;
                }
            }

            point = arcs[^1].To;
        }

        return BranchEnd.Lost;
    }

    /// <summary>Records an arc up to its end, or up to the end of the branch if that lies on it.</summary>
    private BranchEnd? Cross(Arc arc)
    {
        bool isEvent = arc.Turns || arc.Crossings > 0;
        double t =
            arc.Turns ? arc.Turn()
            : isEvent ? Crossing(arc)
            : 1;
        if (!Sample(arc, 0, t, arc.From.Negatives))
        {
            return BranchEnd.LeavesRange;
        }

        var place = arc.At(t);
        travelled += arc.Length;
        var known =
            depth > 0 && travelled > 4 * Atlas.SamePlace
                ? atlas.Find(place, ArcStepper.PassesJunction(arc) ? 2 * Atlas.SamePlace : Atlas.SamePlace)
                : null;

        bool healed = depth > 0 && atlas.IsSound(arc.To.At) && !atlas.IsSound(arc.From.At);

        // A branch that only crosses one of the last depth goes on, since nothing would be started on the other side.
        if (
            healed
            || ArcStepper.PassesJunction(arc)
            || (known is not null && known.Depth < settings.Depth && (isEvent || HeadsAlongMode(arc, known)))
        )
        {
            joins = healed ? 0 : known?.Branch;
            stations.Add(new Station(PointKind.Junction, known?.At ?? place, arc.From.Negatives));
            arms.Add(new Junction(id, depth, place, arc.From.Tangent.Times(-1)));
            return BranchEnd.Joins;
        }

        if (isEvent)
        {
            AddEvent(arc, place);
        }

        if (!Sample(arc, t, 1, arc.To.Negatives))
        {
            return BranchEnd.LeavesRange;
        }

        AddState(arc.To);
        return null;
    }

    private bool HeadsAlongMode(Arc arc, Junction known) =>
        Math.Abs(corrector.Dot(arc.From.Tangent, known.Direction)) > 0.8;

    private void AddEvent(Arc arc, Place place)
    {
        if (arc.Turns)
        {
            stations.Add(new Station(PointKind.Fold, place, arc.To.Negatives));
        }

        if (arc.Crossings > (arc.Turns ? 1 : 0))
        {
            stations.Add(new Station(PointKind.Bifurcation, place, arc.To.Negatives));

            // Where unknowns come off a bound together, the inertia leaps, and no smooth branch starts.
            foreach (var mode in arc.From.Held == arc.To.Held || arc.Crossings == 1 ? CrossingModes(arc) : [])
            {
                var direction = new Place(mode.Vector, 0);
                direction = direction.Plus(-corrector.Dot(direction, arc.From.Tangent), arc.From.Tangent);
                if (corrector.Dot(direction, direction) > 1e-4)
                {
                    bifurcations.Add(
                        new Junction(id, depth, place, corrector.Unit(direction), arc.To.Negatives > arc.From.Negatives)
                    );
                }
            }
        }
    }

    private static IEnumerable<NearMode> CrossingModes(Arc arc) =>
        arc
            .From.Modes.Where(mode => mode.Value > 0 == arc.To.Negatives > arc.From.Negatives)
            .OrderBy(mode => Math.Abs(mode.Value))
            .Take(arc.Crossings);

    /// <summary>Where on the arc the eigenvalue that changes sign is zero.</summary>
    private static double Crossing(Arc arc)
    {
        var before = CrossingModes(arc).FirstOrDefault();
        var after = CrossingModes(new Arc(arc.To, arc.From, arc.Length)).FirstOrDefault();
        return before is null || after is null ? 0.5 : before.Value / (before.Value - after.Value);
    }

    /// <summary>Adds the states at round loads on a monotone part of an arc. False if the range ends there, with a state at its edge.</summary>
    private bool Sample(Arc arc, double from, double to, int negatives)
    {
        (double start, double end) = (arc.LoadAt(from), arc.LoadAt(to));
        double stop = Math.Clamp(end, settings.Low, settings.High);
        double first = Math.Ceiling(Math.Min(start, stop) / settings.SampleStep);
        var loads = Enumerable
            .Range(0, (int)(Math.Abs(stop - start) / settings.SampleStep) + 1)
            .Select(k => Math.Round((first + k) * settings.SampleStep, 12))
            .Where(load => (load - start) * (stop - load) > 0)
            .Concat(stop == end || stop == start ? [] : [stop])
            .OrderBy(load => Math.Abs(load - start));
        foreach (double load in loads)
        {
            if (
                Brent.TryFindRoot(t => arc.LoadAt(t) - load, from, to, 1e-12, 100, out double at)
                && corrector.Solve(arc.At(at) with { Load = load }, corrector.AlongLoad, 0.5 * arc.Length)
                    is var (state, residual)
            )
            {
                stations.Add(new Station(PointKind.State, state with { Load = load }, negatives, residual));
            }
        }

        return stop == end;
    }

    private void AddState(BranchPoint point) =>
        stations.Add(new Station(PointKind.State, point.At, point.Negatives, point.Residual));
}
