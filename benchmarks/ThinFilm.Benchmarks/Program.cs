using ThinFilm.Benchmarks;
using ThinFilm.Interop;

var benchmarks = new OrderedDictionary<string, Action>
{
    ["cone"] = ConeBenchmark.Run,
};

if (args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"usage: scripts/benchmark [{string.Join(" | ", benchmarks.Keys)}]...");
    Environment.ExitCode = 2;
    return;
}

foreach (string name in args.Length > 0 ? args : [.. benchmarks.Keys])
{
    benchmarks[name]();
}

NativeRuntime.Stop();
