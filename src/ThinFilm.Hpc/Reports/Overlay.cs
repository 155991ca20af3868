using ThinFilm.Hpc.Archive;

namespace ThinFilm.Hpc.Reports;

/// <summary>An evolution to lay over a map.</summary>
/// <param name="Model">The [model] section of its case.</param>
internal sealed record Overlay(
    string Label,
    string Model,
    double[] Load,
    double[] Energy,
    double[] Excess,
    double[] Amplitude
)
{
    /// <summary>The run in a directory, or every run of the crosscheck there.</summary>
    public static List<Overlay> Read(string directory)
    {
        using var history = History.Open(Path.Combine(directory, History.FileName));
        if (history.Command == "crosscheck")
        {
            return [.. history.Text("runs").Split(' ').SelectMany(name => Read(Path.Combine(directory, name)))];
        }

        var run =
            history.Command == "run"
                ? new StoredRun(history)
                : throw new InputException(
                    $"--overlay {directory}: holds the result of `{history.Command}`; give one of `run` or `crosscheck`"
                );
        return
        [
            new Overlay(
                $"{history.Text("name")} ({history.Text("solver")})",
                ModelOf(history),
                run.Load,
                run[Column.Energy],
                [.. run.ExcessEnergy],
                [.. run[Column.DamageMax].Zip(run[Column.DamageMin], (high, low) => high - low)]
            ),
        ];
    }

    public static string ModelOf(History history) => history.Case.Split("\n\n")[0];
}
