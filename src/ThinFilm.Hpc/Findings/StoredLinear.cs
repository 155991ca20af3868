using ThinFilm.Hpc.Archive;

namespace ThinFilm.Hpc.Findings;

/// <summary>The loads between which a mode has negative curvature.</summary>
/// <param name="Rejoins">NaN if it never turns stable again.</param>
internal sealed record Loop(double Mode, double Leaves, double Rejoins);

/// <summary>The closed-form thresholds of the homogeneous state.</summary>
internal sealed class StoredLinear(History history)
{
    /// <summary>The whole modes that bifurcate.</summary>
    public Loop[] Modes { get; } = Read(history, "linear/modes");

    /// <summary>The same for fractional modes, which do not fit the film but outline the loop.</summary>
    public Loop[] Curve => Read(history, "linear/curve");

    /// <summary>Null if no mode bifurcates.</summary>
    public Loop? First => Modes.MinBy(mode => mode.Leaves);

    /// <summary>Null if some mode never turns stable again.</summary>
    public Loop? Last => Modes.Any(mode => double.IsNaN(mode.Rejoins)) ? null : Modes.MaxBy(mode => mode.Rejoins);

    public string Note => history.Text("note");

    private static Loop[] Read(History history, string group) =>
        [
            .. history
                .Numbers($"{group}/mode")
                .Zip(history.Numbers($"{group}/leaves"), history.Numbers($"{group}/rejoins"))
                .Select(row => new Loop(row.First, row.Second, row.Third)),
        ];
}
