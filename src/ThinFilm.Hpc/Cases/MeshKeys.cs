using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Cases;

internal sealed record MeshSettings(int Elements, int Order)
{
    public int Dimension { get; init; } = 1;

    public double Nodes => (Elements * Order) + 1;
}

/// <summary>The [mesh] section.</summary>
internal static class MeshKeys
{
    public static MeshSettings Read(CaseReader reader, FilmModel model)
    {
        int order = reader.Integer("mesh.order", 1, 2, 2);
        int resolving = Resolution.DefaultElements(model, order);
        if (resolving > Limits.Elements && !reader.Has("mesh.elements"))
        {
            reader.Fault("model.ell", $"resolving this film takes {resolving} elements, above the limit of {Limits.Elements}; set mesh.elements");
        }

        return new MeshSettings(reader.Integer("mesh.elements", 2, Limits.Elements, resolving), order);
    }
}
