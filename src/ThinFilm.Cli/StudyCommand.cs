using System.CommandLine;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Cases;
using ThinFilm.Hpc.Studies;
using ThinFilm.Interop.Mpi;

namespace ThinFilm.Cli;

/// <summary>`run`, `linear`, `crosscheck` and `map`.</summary>
internal sealed class StudyCommand(Study study) : CaseCommand(study.Name, study.Description)
{
    protected override int Execute(CaseDocument document, ParseResult parsed, StopRequests stop)
    {
        var settings = Ranks.World.OnEach(() => Case.From(document.Without("sweep")));
        study.Check(settings);
        study.CheckRanks(settings, Ranks.World.Count);
        if (settings.Specimen is { } specimen && !parsed.GetValue(Quiet))
        {
            Terminal.Error.WriteLine(specimen.Note);
        }

        return Solve(parsed, stop, needsSolvers: study.Name != "linear", job => study.Execute(settings, job));
    }
}
