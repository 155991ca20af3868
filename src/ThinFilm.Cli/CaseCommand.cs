using System.CommandLine;
using ThinFilm.Hpc;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Cases;
using ThinFilm.Hpc.Findings;
using ThinFilm.Hpc.Reports;
using ThinFilm.Hpc.Studies;
using ThinFilm.Interop;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Cli;

/// <summary>A command that takes a case file and writes a directory of results.</summary>
internal abstract class CaseCommand : Command
{
    public static readonly Option<bool> Quiet = new("--quiet") { Description = "Show no progress" };
    public static readonly Option<string[]> Overlays = new("--overlay")
    {
        Description = "Lay a result of run or crosscheck over the map; repeatable",
        HelpName = "DIR",
    };

    private readonly Argument<string> caseFile = new("CASE")
    {
        Description = "A TOML case file; `thinfilm init NAME` writes one",
    };
    private readonly Option<string> output = new("--out")
    {
        Description = "Where results go [default: results/CASE, with -COMMAND unless that is run]",
        HelpName = "DIR",
    };
    private readonly Option<string[]> changes = new("--set")
    {
        Description = "Change a key of the case, as in model.ell=0.1; repeatable",
        HelpName = "KEY=VALUE",
    };
    private readonly Option<bool> resume = new("--resume")
    {
        Description = "Go on from what is saved, or start if nothing is",
    };
    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace an existing result" };
    private readonly Option<string> wallTime = new("--wall-time")
    {
        Description = "Stop cleanly after this long, as in 1h50m",
        HelpName = "TIME",
    };
    private readonly Option<bool> noReport = new("--no-report") { Description = "Write no report.html and no figures" };

    protected CaseCommand(string name, string description)
        : base(name, description)
    {
        Arguments.Add(caseFile);
        Array.ForEach<Option>(
            [output, changes, resume, overwrite, wallTime, noReport, Quiet, .. name == "map" ? new[] { Overlays } : []],
            Options.Add
        );
        SetAction(parsed =>
        {
            using var stop = new StopRequests(parsed.GetValue(wallTime));
            return Execute(
                Ranks.World.OnEach(() =>
                    CaseDocument.Load(parsed.GetRequiredValue(caseFile)).With(parsed.GetValue(changes) ?? [])
                ),
                parsed,
                stop
            );
        });
    }

    /// <summary>Under a launcher the ranks fill the cores.</summary>
    private static bool HasSpareCore =>
        Launcher.Rank is null && Ranks.World.Count == 1 && Environment.ProcessorCount > 1 && !Launcher.AsksForOneThread;

    public static List<Overlay> ReadOverlays(ParseResult parsed) =>
        [.. (parsed.GetValue(Overlays) ?? []).SelectMany(Overlay.Read)];

    protected abstract int Execute(CaseDocument document, ParseResult parsed, StopRequests stop);

    /// <summary>Only after this is the number of ranks certain, whatever the launcher. It may be called twice.</summary>
    protected static void StartRanks(bool needsSolvers)
    {
        if (needsSolvers)
        {
            NativeRuntime.Start();
        }
    }

    protected int Solve(ParseResult parsed, StopRequests stop, bool needsSolvers, Func<Job, Outcome> study)
    {
        StartRanks(needsSolvers);
        using var secondCore = HasSpareCore ? SecondCore.Allow() : null;
        string name = Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(caseFile));
        string directory = parsed.GetValue(output)
            ?? Path.Combine("results", Name == "run" && name.Trim('.') != "" ? name : $"{name}-{Name}");
        directory = directory is not "" ? directory : throw new InputException("--out: is empty; name a directory");
        var existing = Job.Choose(parsed.GetValue(overwrite), parsed.GetValue(resume));
        bool withReport = !parsed.GetValue(noReport);
        var overlays = Ranks.World.OnEach(() => ReadOverlays(parsed));
        var outcome = ProgressDisplay.Show(parsed.GetValue(Quiet), update =>
            study(
                new Job(directory, existing, withReport, new Watcher(stop, update), Ranks.World) { Overlays = overlays }
            )
        );
        Terminal.Show(outcome, directory, withReport);
        return ExitStatus.Of(outcome.Status);
    }

    private sealed class Watcher(StopRequests stop, ProgressDisplay.Update update) : IMonitor
    {
        public string? StopReason => stop.Reason;

        public void Saved(int done, int total, string detail) => update(done, total, detail);
    }
}
