using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Cases;

/// <summary>The [regions.NAME] sections: factors on the material over a physical surface of the mesh.</summary>
internal static class RegionKeys
{
    private const string Section = "regions";

    private static readonly Allowed OnFilm = Allowed.Between(1e-6, 1e6);

    /// <summary>The factors of each cell; null if no region is given. Where regions overlap, their factors multiply.</summary>
    public static CellFactors[]? Read(CaseReader reader, int dimension, MeshSettings mesh)
    {
        string[] keys = reader.KeysUnder(Section);
        if (keys.Length == 0)
        {
            return null;
        }

        if (dimension == 1 || !reader.Has("mesh.file"))
        {
            Array.ForEach(keys, key =>
                reader.Forbid(key, "a region is a physical surface of a mesh.file; without one, use [imperfection]")
            );
            return null;
        }

        var plane = mesh.Plane?.Value;
        CellFactors[] cells = [.. Enumerable.Repeat(CellFactors.One, (plane?.Triangles.Length ?? 0) / 3)];
        foreach (var region in keys.Where(key => key.Count('.') > 1).GroupBy(key => key[..key.LastIndexOf('.')]))
        {
            var factors = new CellFactors(
                reader.Number($"{region.Key}.toughness", OnFilm, 1),
                reader.Number($"{region.Key}.thickness", OnFilm, 1),
                reader.Number($"{region.Key}.bond", Allowed.Between(0, 1e6), 1)
            );
            if (plane is null)
            {
                continue;
            }

            if (!plane.Regions.TryGetValue(region.Key[(Section.Length + 1)..], out int[]? members))
            {
                reader.Fault(
                    region.First(),
                    $"the mesh has no such physical surface; it has {(plane.Regions.Count > 0 ? string.Join(", ", plane.Regions.Keys) : "none")}"
                );
            }

            Array.ForEach(members ?? [], cell => cells[cell] = cells[cell].Times(factors));
        }

        return cells;
    }
}
