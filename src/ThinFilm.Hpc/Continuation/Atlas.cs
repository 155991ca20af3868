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

    private const double SameDirection = 0.4;

    private readonly int[] damage =
    [
        .. Enumerable.Range(0, workspace.Layout.Owned).Where(i => workspace.Traits.IsBounded[i]),
    ];
    private readonly List<Junction> arms = [];

    public List<Junction> Bifurcations { get; } = [];

    public void Add(IEnumerable<Junction> bifurcations, IEnumerable<Junction> branchArms)
    {
        Bifurcations.AddRange(bifurcations);
        arms.AddRange(branchArms);
    }

    /// <summary>The nearest known bifurcation within the radius, if there is one.</summary>
    public Junction? Find(Place place, double radius = SamePlace) =>
        Bifurcations
            .Where(known => Math.Abs(known.At.Load - place.Load) < radius)
            .Select(known => (known, Distance: Views(place).Min(view => Distance(view, known.At))))
            .Where(pair => pair.Distance < radius)
            .OrderBy(pair => pair.Distance)
            .Select(pair => pair.known)
            .FirstOrDefault();

    public bool IsTraced(Junction start) =>
        arms.Where(arm => Math.Abs(arm.At.Load - start.At.Load) < 2 * SamePlace)
            .Any(arm =>
                Views(arm.At)
                    .Zip(Views(arm.Direction))
                    .Any(view =>
                        Distance(view.First, start.At) < 2 * SamePlace
                        && Cosine(view.Second, start.Direction) > SameDirection
                    )
            );

    /// <summary>Whether there is no damage to speak of, as on AT1's elastic branch.</summary>
    public bool IsSound(Place place) => Array.TrueForAll(damage, i => place.X[i] < SamePlace / 10);

    private IEnumerable<Place> Views(Place place) =>
        mirror is null ? [place] : [place, place with { X = Array.ConvertAll(mirror, i => place.X[i]) }];

    private double Dot(Place a, Place b) => damage.Sum(i => workspace.Volume[i] * a.X[i] * b.X[i]);

    private double Cosine(Place a, Place b) => Dot(a, b) / Math.Sqrt(Dot(a, a) * Dot(b, b));

    private double Distance(Place a, Place b)
    {
        var difference = a.Plus(-1, b);
        return Math.Sqrt(Dot(difference, difference) + (difference.Load * difference.Load));
    }
}
