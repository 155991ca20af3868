using ThinFilm.Hpc.Continuation;
using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Cases;

/// <summary>A checked case: the typed settings of each stage. docs/case-keys.md lists the keys.</summary>
internal sealed record Case
{
    private Case(CaseReader reader)
    {
        Document = reader.Document;
        Resolved = reader.Resolved;
        Name = Path.GetFileNameWithoutExtension(Document.Source);
        Model = ModelKeys.Read(reader);
        Mesh = MeshKeys.Read(reader, Model);
        Loading = SolverKeys.ReadLoading(reader);
        Evolution = SolverKeys.ReadEvolution(reader);
        Stability = SolverKeys.ReadStability(reader, Evolution);
        Trials = SolverKeys.ReadTrials(reader, Evolution);
        Map = SolverKeys.ReadMap(reader, Loading);
        reader.Finish();
    }

    public string Name { get; init; }

    public CaseDocument Document { get; }

    public ResolvedCase Resolved { get; }

    public FilmModel Model { get; init; }

    public MeshSettings Mesh { get; }

    public LoadPath Loading { get; }

    public EvolutionSettings Evolution { get; }

    public StabilitySettings Stability { get; }

    /// <summary>What `crosscheck` compares with exact Newton.</summary>
    public (SolverKind Solver, double Tolerance)[] Trials { get; }

    public MapSettings Map { get; }

    /// <summary>Throws an InputException that names every fault.</summary>
    public static Case From(CaseDocument document) => new(new CaseReader(document));

    public Film CreateFilm() => new(new FilmEnergy(Model, FilmMesh.Line(Mesh.Elements, Mesh.Order, Model.Edges)));
}
