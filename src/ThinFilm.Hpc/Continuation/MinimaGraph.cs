using MathNet.Numerics.Interpolation;

namespace ThinFilm.Hpc.Continuation;

/// <summary>A stretch of a branch on which every state is stable.</summary>
/// <param name="Energy">As a function of the load.</param>
internal sealed record StableWindow(int Branch, int Mode, int Depth, double From, double To, IInterpolation Energy);

/// <summary>Where a film can go when its state loses stability: to any stable branch of lower energy at that load.</summary>
internal sealed class MinimaGraph(IReadOnlyList<StableWindow> windows, double highestLoad)
{
    public const int MostPaths = 1000;

    /// <summary>Where one branch merges into another, their windows meet only to within the accuracy of the events.</summary>
    private const double SameLoad = 1e-4;
    private const double SameEnergy = 1e-6;

    public IEnumerable<(StableWindow From, StableWindow To)> Jumps =>
        windows.SelectMany(from => Targets(from).Select(to => (from, to)));

    /// <summary>The distinct sequences of modes from the first state to the end of the range, through primary branches alone.</summary>
    public List<int[]> Paths() =>
        windows.FirstOrDefault(window => window.Depth == 0) is { } first ? [.. Extend([first]).Take(MostPaths)] : [];

    /// <summary>The jumps between primary branches that a film can reach from its first state.</summary>
    public IEnumerable<(StableWindow From, StableWindow To)> ReachableJumps()
    {
        var reached = windows.Where(window => window.Depth == 0).Take(1).ToList();
        for (int next = 0; next < reached.Count; next++)
        {
            foreach (var to in Targets(reached[next]).Where(window => window.Depth <= 1))
            {
                yield return (reached[next], to);
                reached.AddRange(reached.Contains(to) ? [] : [to]);
            }
        }
    }

    private bool ReachesEnd(StableWindow window) => window.To >= highestLoad - SameLoad;

    private IEnumerable<StableWindow> Targets(StableWindow from) =>
        ReachesEnd(from)
            ? []
            : windows.Where(to =>
                to.From <= from.To + SameLoad
                && to.To > from.To + SameLoad
                && from.Energy.Interpolate(from.To) - to.Energy.Interpolate(from.To)
                    > (to.From >= from.To - SameLoad ? -SameEnergy : SameEnergy)
            );

    // The two halves of an even mode go by one name, so each step takes all the windows that share the sequence so far.
    private IEnumerable<int[]> Extend(List<StableWindow> current)
    {
        int mode = current[0].Mode;
        var onward = current
            .SelectMany(Targets)
            .Where(window => window.Depth <= 1)
            .Distinct()
            .GroupBy(window => window.Mode)
            .OrderBy(group => group.Key)
            .SelectMany(group => Extend([.. group]))
            .Select(rest => (int[])[mode, .. rest]);
        return current.Any(ReachesEnd) ? onward.Prepend([mode]) : onward;
    }
}
