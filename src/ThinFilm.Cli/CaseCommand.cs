using System.CommandLine;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Cases;
using ThinFilm.Hpc.Studies;
using ThinFilm.Interop;

namespace ThinFilm.Cli;

/// <summary>A command that solves a case.</summary>
internal sealed class CaseCommand : Command
{
    public static readonly Option<bool> Quiet = new("--quiet") { Description = "Show no progress" };

    private readonly Argument<string> caseFile = new("CASE") { Description = "A TOML case file; `thinfilm init NAME` writes one" };
    private readonly Option<string> output = new("--out") { Description = "Where results go [default: results/CASE, with -COMMAND unless that is run]", HelpName = "DIR" };
    private readonly Option<string[]> changes = new("--set") { Description = "Change a key of the case, as in model.ell=0.1; repeatable", HelpName = "KEY=VALUE" };
    private readonly Option<bool> overwrite = new("--overwrite") { Description = "Replace an existing result" };
    private readonly Option<bool> noReport = new("--no-report") { Description = "Write no report.html and no figures" };
    private readonly string[] libraryOptions;

    public CaseCommand(string name, string description, string[] libraryOptions)
        : base(name, description)
    {
        this.libraryOptions = libraryOptions;
        Arguments.Add(caseFile);
        Array.ForEach<Option>([output, changes, overwrite, noReport, Quiet], Options.Add);
        SetAction(Execute);
    }

    private int Execute(ParseResult parsed)
    {
        var settings = Case.From(CaseDocument.Load(parsed.GetRequiredValue(caseFile)).With(parsed.GetValue(changes) ?? []));
        string directory = parsed.GetValue(output) ?? Path.Combine("results", Name == "run" ? settings.Name : $"{settings.Name}-{Name}");
        if (Name != "linear")
        {
            NativeRuntime.Start(libraryOptions);
        }

        var existing = parsed.GetValue(overwrite) ? ExistingResult.Overwrite : ExistingResult.Refuse;
        var outcome = ProgressDisplay.Show(parsed.GetValue(Quiet), update =>
        {
            var job = new Job(directory, existing, !parsed.GetValue(noReport), new Watcher(update));
            return Name == "run" ? RunStudy.Execute(settings, job) : LinearStudy.Execute(settings, job);
        });
        Terminal.Show(outcome, directory, !parsed.GetValue(noReport));
        return ExitStatus.Of(outcome.Status);
    }

    private sealed class Watcher(ProgressDisplay.Update update) : IMonitor
    {
        public string? StopReason => null;

        public void Saved(int done, int total, string detail) => update(done, total, detail);
    }
}
