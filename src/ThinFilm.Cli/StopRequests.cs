using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using ThinFilm.Hpc;

namespace ThinFilm.Cli;

/// <summary>The signals and the wall-time limit that ask a job to stop cleanly.</summary>
internal sealed partial class StopRequests : IDisposable
{
    private const PosixSignal SIGUSR1 = (PosixSignal)10;

    private readonly long started = Stopwatch.GetTimestamp();
    private readonly double limitSeconds;
    private readonly PosixSignalRegistration[] handlers;
    private volatile string? signalled;

    public StopRequests(string? wallTime)
    {
        limitSeconds = wallTime is null ? double.PositiveInfinity : Seconds(wallTime.Trim());
        handlers =
        [
            Handle(PosixSignal.SIGTERM, "SIGTERM"),
            Handle(PosixSignal.SIGINT, "SIGINT"),
            Handle(SIGUSR1, "SIGUSR1"),
        ];
    }

    public string? Reason =>
        signalled
        ?? (Stopwatch.GetElapsedTime(started).TotalSeconds >= limitSeconds ? "the wall time is used up" : null);

    /// <summary>Starts .NET's thread for signals. While libraries load no thread can start, and the case would not be read meanwhile.</summary>
    public static void Prepare() => PosixSignalRegistration.Create(SIGUSR1, _ => { }).Dispose();

    public void Dispose() => Array.ForEach(handlers, handler => handler.Dispose());

    private static double Seconds(string text)
    {
        var match = WithUnits().Match(text) is { Success: true, Length: > 0 } units ? units : AsClock().Match(text);
        double Part(string name) =>
            match.Groups[name].Success ? double.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture) : 0;
        double seconds = Part("s") + (60 * (Part("m") + (60 * (Part("h") + (24 * Part("d"))))));
        return seconds > 0
            ? seconds
            : throw new InputException(
                $"--wall-time {text}: write a positive time with units, such as 1h50m or 90s, or as [days-]hours:minutes:seconds"
            );
    }

    [GeneratedRegex(
        @"^((?<d>[0-9]+(\.[0-9]+)?)d)? ?((?<h>[0-9]+(\.[0-9]+)?)h)? ?((?<m>[0-9]+(\.[0-9]+)?)m(in)?)? ?((?<s>[0-9]+(\.[0-9]+)?)s)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WithUnits();

    [GeneratedRegex("^((?<d>[0-9]+)-)?(?<h>[0-9]+):(?<m>[0-9]+):(?<s>[0-9]+)$")]
    private static partial Regex AsClock();

    // A second Ctrl-C ends the process at once, which loses nothing that was saved.
    private PosixSignalRegistration Handle(PosixSignal signal, string name) =>
        PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = !(signal == PosixSignal.SIGINT && signalled is not null);
            signalled = $"{name} was received";
        });
}
