namespace ThinFilm.Hpc.Studies;

/// <summary>Whoever watches a study: it hears of progress, and may ask for a stop.</summary>
internal interface IMonitor
{
    /// <summary>Why the work should stop now, or null. It is asked often.</summary>
    string? StopReason { get; }

    /// <summary>Reports work that has been saved.</summary>
    void Saved(int done, int total, string detail);
}
