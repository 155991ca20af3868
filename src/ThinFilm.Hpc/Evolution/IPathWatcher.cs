namespace ThinFilm.Hpc.Evolution;

/// <summary>How a state was reached from the one before.</summary>
internal enum Arrival
{
    /// <summary>Along a branch.</summary>
    Followed,

    /// <summary>By a fall from the end of a branch.</summary>
    Snap,

    /// <summary>From an unstable state at the same load.</summary>
    Kick,
}

/// <summary>A state on the path, saved or not.</summary>
/// <param name="Released">The energy that a jump to it released.</param>
/// <param name="LocatedLoad">Where that jump belongs; null if the steps are fixed, and it was not located.</param>
internal sealed record Substep(Waypoint Reached, Arrival Arrival, double Released, double? LocatedLoad);

/// <summary>Whoever follows an evolution from state to state. Methods are collective.</summary>
internal interface IPathWatcher
{
    /// <summary>Notes nothing, and sees no crack.</summary>
    static IPathWatcher Nobody { get; } = new Blind();

    void Pass(Substep substep);

    /// <summary>Whether a state, which may yet be refused, has a crack that the unloaded body had not.</summary>
    bool ShowsNewCrack(double[] state);

    private sealed class Blind : IPathWatcher
    {
        public void Pass(Substep substep) { }

        public bool ShowsNewCrack(double[] state) => false;
    }
}
