using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Cases;

/// <summary>A checked case: the typed settings of each stage. docs/case-keys.md lists the keys.</summary>
internal sealed record Case(
    string Name, FilmModel Model, MeshSettings Mesh, LoadPath Loading, EvolutionSettings Evolution, StabilitySettings Stability, ResolvedCase Resolved)
{
    /// <summary>Throws an InputException that names every fault.</summary>
    public static Case From(CaseDocument document)
    {
        var reader = new CaseReader(document);
        var model = ModelKeys.Read(reader);
        var mesh = MeshKeys.Read(reader, model);
        var loading = SolverKeys.ReadLoading(reader);
        var evolution = SolverKeys.ReadEvolution(reader);
        var stability = SolverKeys.ReadStability(reader, evolution);
        reader.Finish();
        return new Case(Path.GetFileNameWithoutExtension(document.Source), model, mesh, loading, evolution, stability, reader.Resolved);
    }

    public Film CreateFilm() => new(new FilmEnergy(Model, FilmMesh.Line(Mesh.Elements, Mesh.Order, Model.Edges)));
}
