using ThinFilm.Hpc.Equilibrium;

namespace ThinFilm.Hpc.Evolution;

/// <summary>
/// Broken material advances a cell at a time, each in a tiny jump that belongs to the mesh and not to the film. Locating
/// them all would take most of a run, so after one the walk has some slack: steps up to that length are taken by descent,
/// for as long as stutter explains what happens in them. The slack grows while it is needed, and fades when it is not.
/// </summary>
internal sealed class Stutter(Workspace workspace)
{
    public const double FirstSlack = 2e-3;

    /// <summary>The most that damage may change in a rough step, next to broken material.</summary>
    public const double LargestChange = 0.3;

    /// <summary>A rough step that releases more than this share of its work has had a real jump in it.</summary>
    public const double LargestShareOfWork = 0.1;

    private const double LargestSlack = 1e-2;
    private const double Growth = 4;
    private const double Fading = 0.7;

    /// <summary>This near to its upper bound, the strain's peak may be as narrow as a cell.</summary>
    private const double NearlyBroken = 0.05;

    /// <summary>Broken material does not mend on the way down, so a guess at a front must fall short of it.</summary>
    private const double ShareOfAdvanceGuessed = 0.8;

    /// <summary>After a step that looked as if something happened in it, and in which nothing did.</summary>
    public static double SlackAfterAlarm(double pace) => Math.Min(Growth * pace, LargestSlack);

    public static double SlackAfterCalm(double slack) => slack > PathSettings.Accuracy ? Fading * slack : 0;

    /// <summary>After a rough step in which something did happen, which must now be located.</summary>
    public static double SlackAfterEvent(double pace) => pace / 2 > PathSettings.Accuracy ? pace / 2 : 0;

    /// <summary>Whether a sudden change is a single stutter.</summary>
    public bool IsOne(double[] before, double[] after)
    {
        double change = workspace.Distance(before, after);
        return change > 0 && change < PathSettings.SmallestUnlocatedJump && IsAtBrokenMaterial(before, after, change);
    }

    /// <summary>Whether the change over a rough step is small, or else is the advance of broken material.</summary>
    public bool Explains(double[] before, double[] after)
    {
        double change = workspace.Distance(before, after);
        return change <= PathSettings.LargestDamageChange
            || (change <= LargestChange && IsAtBrokenMaterial(before, after, change));
    }

    /// <summary>A guess at the damage at a load, if it goes on growing as it did. Descent would move a front one node an iteration.</summary>
    public double[] Extrapolate(Waypoint behind, Waypoint here, double load)
    {
        double share = ShareOfAdvanceGuessed * Math.Clamp((load - here.Load) / (here.Load - behind.Load), 0, 2);
        double Guess(double value, int i) =>
            Math.Min(workspace.Traits.Upper[i], value + (share * Math.Max(0, value - behind.State[i])));
        return [.. here.State.Select((value, i) => workspace.Traits.IsBounded[i] ? Guess(value, i) : value)];
    }

    /// <summary>The pace at which damage, moving as in this step, stays well within what a rough step allows.</summary>
    public double LongestPace(Waypoint from, Waypoint reached)
    {
        double taken = Math.Abs(reached.Load - from.Load) / PathSettings.Scale(from.Load);
        return taken * (LargestChange / 2) / workspace.Distance(from.State, reached.State);
    }

    // A front moves the whole flank of its band, and most of all the top.
    private bool IsAtBrokenMaterial(double[] before, double[] after, double change)
    {
        bool[] broken =
        [
            .. after.Select(
                (value, i) => workspace.Traits.IsBounded[i] && workspace.Traits.Upper[i] - value < NearlyBroken
            ),
        ];
        return workspace.Layout.MaxDistance(before, after, broken) > change / 2;
    }
}
