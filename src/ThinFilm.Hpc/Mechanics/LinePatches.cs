using ThinFilm.Hpc.Fem;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>The patches of a long line: the stretches that feel one crack.</summary>
internal sealed class LinePatches(FilmEnergy film) : IPatches
{
    /// <summary>A patch that reaches farther to either side saves nothing over the whole film.</summary>
    private const double LongestReach = 0.15;

    /// <summary>Beyond this many Λ the stress has recovered to within 2 %, and beyond this many ℓ damage has died away.</summary>
    private const double DecayLengths = 4;

    /// <summary>How far from its site a crack may settle, with its band; never less than a few cells.</summary>
    private double CrackReach =>
        Math.Max(film.Model.Lambda, 4.0 / film.Mesh.CellCount) + (DecayLengths * film.Model.Ell);

    private double Reach => CrackReach + film.Model.SlipLength + (DecayLengths * film.Model.Lambda);

    /// <summary>Null if the film is too short for them.</summary>
    public static LinePatches? Of(FilmEnergy film) =>
        new LinePatches(film) is { Reach: < LongestReach } patches ? patches : null;

    public EnergyPatch Around(int unknown)
    {
        var whole = film.Mesh.Whole;
        double centre = film.Coordinates[0][unknown];
        int order = whole.NodesPerCell - 1;
        int NodeAt(double position) =>
            order * (int)Math.Clamp(Math.Round(position * whole.CellCount), 0, whole.CellCount);
        (int first, int last) = (NodeAt(centre - Reach), NodeAt(centre + Reach));
        var ends = whole
            .Edges.Where(edge => edge.From == first || edge.From == last)
            .Select(edge => edge with { From = edge.From - first, To = edge.To - first });
        int[] cells = whole.Cells[..((last - first) / order * whole.NodesPerCell)];
        var part = new WholeMesh(1, whole.NodesPerCell, whole.Points[first..(last + 1)], cells, [.. ends]);
        var energy = new FilmEnergy(film.Model, new MeshPart(part, film.Mesh.Nodes.Ranks));
        int remembered = film.NodalLaw?.MemorySize ?? 0;
        energy.Kinks?.Memory = film.Kinks!.Memory[(first * remembered)..((last + 1) * remembered)];

        // Damage moves only near the centre, where the cut ends, which are held, hardly stiffen the film.
        bool IsMovable(double position, int i)
        {
            bool isCut =
                (first > 0 && position == whole.Points[first])
                || (last < whole.NodeCount - 1 && position == whole.Points[last]);
            return !isCut && (energy.Traits.IsUnbounded[i] || Math.Abs(position - centre) <= CrackReach);
        }

        int firstSlot = first * film.Numbering.Components;
        int firstUnknown = film.Numbering.Unknown[
            Array.FindIndex(film.Numbering.Unknown, firstSlot, index => index != Numbering.NoUnknown)
        ];
        return new EnergyPatch(energy, firstUnknown, [.. energy.Coordinates[0].Select(IsMovable)]);
    }
}
