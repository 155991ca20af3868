using System.Diagnostics;
using Spectre.Console;

namespace ThinFilm.Cli;

/// <summary>Progress on standard error: a bar on a terminal, and a plain line now and then in a batch log.</summary>
internal static class ProgressDisplay
{
    public delegate void Update(int done, int total, string detail);

    public static T Show<T>(bool quiet, Func<Update, T> work) =>
        quiet || !Terminal.Speaks ? work((_, _, _) => { })
        : Console.IsErrorRedirected ? work(Lines())
        : Bar(work);

    // The interval grows, so that a day's log stays short.
    private static Update Lines()
    {
        var clock = Stopwatch.StartNew();
        double next = 1;
        return (done, total, detail) =>
        {
            double seconds = clock.Elapsed.TotalSeconds;
            if (seconds >= next)
            {
                next = seconds + Math.Clamp(seconds / 10, 1, 60);
                Terminal.Error.WriteLine($"[{clock.Elapsed:d\\.hh\\:mm\\:ss}] saved {done} of {total}: {detail}");
            }
        };
    }

    private static T Bar<T>(Func<Update, T> work) =>
        AnsiConsole
            .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .AutoClear(true)
            .Columns(
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn(),
                new TaskDescriptionColumn { Alignment = Justify.Left }
            )
            .Start(context =>
            {
                var task = context.AddTask("starting");
                return work(
                    (done, total, detail) =>
                        (task.MaxValue, task.Value, task.Description) = (total, done, Markup.Escape(detail))
                );
            });
}
