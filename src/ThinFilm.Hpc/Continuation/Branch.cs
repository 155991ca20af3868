namespace ThinFilm.Hpc.Continuation;

internal enum BranchEnd
{
    LeavesRange,
    Joins,

    /// <summary>The step shrank to nothing, or the branch outgrew its allowance of points.</summary>
    Lost,
}

internal enum PointKind
{
    /// <summary>An equilibrium with a checked residual.</summary>
    State,
    Fold,
    Bifurcation,

    /// <summary>Where the branch starts from or ends on another.</summary>
    Junction,
}

/// <summary>A point along a branch. Those that are not states are interpolated between the states beside them.</summary>
/// <param name="Negatives">The number of negative modes on the stretch that follows.</param>
internal sealed record Station(PointKind Kind, Place At, int Negatives, double Residual = double.NaN);

/// <summary>A point of a branch, and a direction in which another branch leaves or reaches it.</summary>
/// <param name="Destabilizes">Whether the branch gains a negative mode there.</param>
internal sealed record Junction(int Branch, int Depth, Place At, Place Direction, bool Destabilizes = false);

/// <summary>A traced branch.</summary>
/// <param name="Bifurcations">The points from which other branches can be started.</param>
/// <param name="Arms">Its own ends on other branches, with the direction in which it lies from each.</param>
internal sealed record Branch(
    int Id,
    int? Parent,
    int Depth,
    List<Station> Stations,
    BranchEnd End,
    int? Joins,
    List<Junction> Bifurcations,
    List<Junction> Arms
);
