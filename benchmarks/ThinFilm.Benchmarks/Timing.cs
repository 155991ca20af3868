using System.Diagnostics;

namespace ThinFilm.Benchmarks;

/// <summary>Medians of repeated runs, and the lines that report them.</summary>
internal static class Timing
{
    /// <summary>The median seconds of each contestant. They take turns, so that a drift in the machine's speed meets all alike.</summary>
    public static double[] Medians(int rounds, params Action[] contestants)
    {
        var seconds = Enumerable.Range(0, rounds).Select(_ => Array.ConvertAll(contestants, Seconds)).ToList();
        return [.. contestants.Select((_, k) => seconds.Select(round => round[k]).Order().ElementAt(rounds / 2))];
    }

    public static void Report(string work, string measured, double ratio, double target, bool atMost = false) =>
        Console.WriteLine(
            $"{work}: {measured}; ratio {ratio:0.00}, target {(atMost ? "at most" : "at least")} {target}: {((atMost ? ratio <= target : ratio >= target) ? "met" : "MISSED")}"
        );

    public static void Report(string work, string measured, double ratio) =>
        Console.WriteLine($"{work}: {measured}; ratio {ratio:0.00}");

    /// <summary>A ratio means nothing unless both sides solved the same problem.</summary>
    public static void Require(bool agreed, string what)
    {
        Console.WriteLine($"  {(agreed ? "checked" : "DISAGREEMENT")}: {what}");
        Environment.ExitCode = agreed ? Environment.ExitCode : 1;
    }

    private static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
