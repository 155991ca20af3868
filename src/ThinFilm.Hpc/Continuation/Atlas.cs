using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Continuation;

/// <summary>
/// What is known of the map's junctions: where branches can start, and which directions are already traced. Places are
/// compared by their damage and load, and a mirror image counts as the same.
/// </summary>
/// <param name="mirror">For each unknown of damage, the one that a reflection of the film puts there; null without that symmetry.</param>
internal sealed class Atlas(Workspace workspace, int[]? mirror)
{
    /// <summary>A mesh that a crack pattern does not fit exactly blurs a junction by a fraction of this.</summary>
    public const double SamePlace = 6e-3;

    /// <summary>As cosines. Modes are orthogonal; but rays from an onset only add damage, so any two are much alike.</summary>
    private const double SameDirection = 0.4;
    private const double SameRay = 0.95;

    /// <summary>The load of a fold is stationary, and so far better known than its place.</summary>
    private const double SameFoldLoad = 1e-4;

    /// <summary>Well under what a crack's shift by half a cell makes, which can give another fold at the same load.</summary>
    private const double SameSmoothFold = 3e-4;

    private readonly int[] damage = workspace.Traits.Bounded;
    private readonly Metric onDamage = new([
        .. workspace.Volume.Select((volume, i) => workspace.Traits.IsBounded[i] ? volume : 0),
    ]);
    private readonly List<Junction> bifurcations = [];
    private readonly List<Junction> arms = [];

    /// <summary>The directions in which no branch is traced yet, in the order in which they were found.</summary>
    private readonly List<Junction> open = [];

    public IReadOnlyList<Junction> Open => open;

    public bool IsSymmetric => mirror is not null;

    public StableStretches Stable { get; } = new();

    public void Add(IEnumerable<Junction> bifurcations, IEnumerable<Junction> branchArms)
    {
        List<Junction> added = [.. branchArms];
        open.RemoveAll(start => IsTraced(start, added));
        arms.AddRange(added);
        foreach (var point in bifurcations)
        {
            this.bifurcations.Add(point);
            Junction[] starts = IsRay(point) ? [point] : [point, point with { Direction = point.Direction.Times(-1) }];
            open.AddRange(starts.Where(start => !IsTraced(start, arms)));
        }
    }

    /// <summary>The nearest known bifurcation within the radius, if there is one.</summary>
    public Junction? Find(Place place, double radius = SamePlace) =>
        bifurcations
            .Where(known => Math.Abs(known.At.Load - place.Load) < radius)
            .Select(known => (known, Distance: Views(place).Min(view => Distance(view, known.At))))
            .Where(pair => pair.Distance < radius)
            .OrderBy(pair => pair.Distance)
            .Select(pair => pair.known)
            .FirstOrDefault();

    private bool IsTraced(Junction start, List<Junction> by) =>
        by.Where(arm => Math.Abs(arm.At.Load - start.At.Load) < 2 * SamePlace)
            .Any(arm =>
                Views(arm.At)
                    .Zip(Views(arm.Direction))
                    .Any(view =>
                        Distance(view.First, start.At) < 2 * SamePlace
                        && Cosine(view.Second, start.Direction) > (IsRay(start) ? SameRay : SameDirection)
                    )
            );

    /// <summary>Whether the direction mostly damages what is sound, so that no branch lies the opposite way.</summary>
    private bool IsRay(Junction start) =>
        damage
            .Where(i => start.At.X[i] <= workspace.Traits.Lower[i])
            .Sum(i => workspace.Volume[i] * start.Direction.X[i] * start.Direction.X[i])
        > Dot(start.Direction, start.Direction) / 2;

    public bool IsSameFold(Place a, Place b, bool isRough) =>
        Math.Abs(a.Load - b.Load) < SameFoldLoad
        && Views(a).Any(view => Distance(view, b) < (isRough ? SamePlace : SameSmoothFold));

    /// <summary>Whether there is no damage to speak of, as on AT1's elastic branch.</summary>
    public bool IsSound(Place place) => Array.TrueForAll(damage, i => place.X[i] < SamePlace / 10);

    private IEnumerable<Place> Views(Place place)
    {
        yield return place;
        if (mirror is not null)
        {
            yield return place with
            {
                X = Array.ConvertAll(mirror, i => place.X[i]),
            };
        }
    }

    private double Dot(Place a, Place b) => onDamage.Dot(a.X, b.X);

    private double Cosine(Place a, Place b) => Dot(a, b) / Math.Sqrt(Dot(a, a) * Dot(b, b));

    private double Distance(Place a, Place b) => onDamage.Distance(a, b);
}
