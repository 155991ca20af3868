using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;

namespace ThinFilm.Benchmarks;

/// <summary>Runs whole processes from the project's root, with their files in a scratch directory.</summary>
internal sealed class Processes : IDisposable
{
    private readonly string scratch = Directory.CreateTempSubdirectory("thinfilm-benchmark-").FullName;

    public string Program { get; init; } = "build/bin/thinfilm";

    /// <summary>Keeps a lone process to one core, as each rank is.</summary>
    public bool OnOneThread { get; init; }

    /// <summary>The peak resident memory of the last command's largest process.</summary>
    public double PeakMegabytes => Number(File.ReadAllLines(PathOf("memory"))[^1]) / 1024;

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static string[] OnRanks(int ranks, params string[] command) =>
        ranks == 1 ? command : ["mpiexec", "-n", $"{ranks}", .. command];

    public string PathOf(string name) => Path.Combine(scratch, name);

    /// <summary>Returns the standard output.</summary>
    public string Run(params string[] command)
    {
        string[] prefix = OnOneThread ? ["env", "OMP_NUM_THREADS=1"] : [];
        using var process = Process.Start(
            new ProcessStartInfo("time", ["-f", "%M", "-o", PathOf("memory"), .. prefix, .. command])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed:\n{error.Result}");
    }

    /// <summary>Solves an example into the named directory, with the archive and without the report.</summary>
    public void Thinfilm(int ranks, string command, string example, string output, params string[] changes) =>
        Run(
            OnRanks(
                ranks,
                [
                    Program,
                    command,
                    $"examples/{example}.toml",
                    "--out",
                    PathOf(output),
                    "--overwrite",
                    "--no-report",
                    "--quiet",
                    .. changes.SelectMany(change => new[] { "--set", change }),
                ]
            )
        );

    public JsonNode Summary(string output) => JsonNode.Parse(File.ReadAllText(PathOf($"{output}/summary.json")))!;

    public double[] Column(string output, string name)
    {
        string[][] rows = [.. File.ReadLines(PathOf($"{output}/steps.csv")).Select(line => line.Split(','))];
        return [.. rows.Skip(1).Select(row => Number(row[Array.IndexOf(rows[0], name)]))];
    }

    public void Dispose() => Directory.Delete(scratch, recursive: true);
}
