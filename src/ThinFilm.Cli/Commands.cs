using System.CommandLine;
using ThinFilm.Hpc;
using ThinFilm.Hpc.Studies;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Cli;

/// <summary>The command line.</summary>
internal static class Commands
{
    public static RootCommand Create(string[] libraryOptions)
    {
        var root = new RootCommand(
            "Cracking of thin films, with a proved stability verdict at every load. PETSc and SLEPc options go after --.\n"
            + "Exit status: 0 done, 1 a solver or case failed, 2 bad input, 3 stopped early and can be resumed.");
        Command[] commands =
        [
            .. Study.All.Select(study => new StudyCommand(study, libraryOptions)),
            new SweepCommand(libraryOptions),
            Report(),
            InitCommand.Create(),
            DoctorCommand.Create(libraryOptions),
        ];
        Array.ForEach(commands, root.Add);
        return root;
    }

    public static void RequireOneRank(string command)
    {
        if (Ranks.World.Count > 1)
        {
            throw new InputException($"`{command}` cannot use {Ranks.World.Count} ranks; start it without mpiexec");
        }
    }

    private static Command Report()
    {
        var directory = new Argument<string>("DIR") { Description = "A directory of results" };
        var command = new Command("report", "Make report.html and the figures from stored results alone") { directory, CaseCommand.Overlays, CaseCommand.Quiet };
        command.SetAction(parsed =>
        {
            RequireOneRank("report");
            string path = parsed.GetRequiredValue(directory);
            Terminal.Show(ReportStudy.Execute(path, CaseCommand.ReadOverlays(parsed)), path, withReport: true);
        });
        return command;
    }
}
