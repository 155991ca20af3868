using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>How a film's mesh, fields and measures are laid out in any history.</summary>
internal static class FilmFrames
{
    public static Frame AddMesh(this Frame frame, Film film) =>
        frame.Set("dimension", film.Mesh.Dimension).Replace("mesh/points", film.Mesh.Points, film.Mesh.Dimension);

    public static Frame AddState(this Frame frame, string group, Film film, FilmFields fields) =>
        frame.AddRow($"{group}/u", fields.U, film.Mesh.Dimension).AddRow($"{group}/alpha", fields.Alpha).AddRow($"{group}/v", fields.V, film.Mesh.Dimension);

    /// <summary>A perturbation; a stiff substrate has no part in it.</summary>
    public static Frame AddMode(this Frame frame, string group, Film film, double[] vector)
    {
        var fields = film.Fields(0, vector);
        frame.AddRow($"{group}/u", fields.U, film.Mesh.Dimension).AddRow($"{group}/alpha", fields.Alpha);
        return film.Energy.Model.IsCompliant ? frame.AddRow($"{group}/v", fields.V, film.Mesh.Dimension) : frame;
    }

    public static Frame AddMeasures(this Frame frame, string group, FilmMeasures measures) => frame
        .Add($"{group}/stress", measures.Stress)
        .Add($"{group}/dissipated_energy", measures.Dissipated)
        .Add($"{group}/homogeneous_energy", measures.HomogeneousEnergy)
        .Add($"{group}/damage_max", measures.DamageMax)
        .Add($"{group}/damage_min", measures.DamageMin)
        .Add($"{group}/damage_gradient_norm", measures.DamageGradientNorm)
        .Add($"{group}/mode", measures.Mode)
        .Add($"{group}/cracks", measures.Cracks);
}
