using System.CommandLine;
using ThinFilm.Hpc.Studies;

namespace ThinFilm.Cli;

/// <summary>The command line.</summary>
internal static class Commands
{
    public static RootCommand Create(string[] libraryOptions) => new(
        "Cracking of thin films, with a proved stability verdict at every load. PETSc and SLEPc options go after --.\n"
        + "Exit status: 0 done, 1 a solver or case failed, 2 bad input, 3 stopped early and can be resumed.")
    {
        new CaseCommand("run", "One evolution, with a stability verdict at every step", libraryOptions),
        new CaseCommand("linear", "Closed-form thresholds of the homogeneous state", libraryOptions),
        Report(),
        InitCommand.Create(),
        DoctorCommand.Create(libraryOptions),
    };

    private static Command Report()
    {
        var directory = new Argument<string>("DIR") { Description = "A directory of results" };
        var command = new Command("report", "Make report.html and the figures from stored results alone") { directory, CaseCommand.Quiet };
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(directory);
            Terminal.Show(ReportStudy.Execute(path), path, withReport: true);
            return ExitStatus.Done;
        });
        return command;
    }
}
