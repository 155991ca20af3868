using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>The cracks of a film as they are counted: those of its present state, and those that cannot have healed.</summary>
/// <param name="Nodes">In rising order: on a line the peak of each crack, and on a plane every node of every band.</param>
/// <param name="Length">On a plane.</param>
internal sealed record CrackPattern(int[] Nodes, int Count, double Length)
{
    public static readonly CrackPattern None = new([], 0, 0);

    /// <summary>Some crack no longer stands out, as the film beside it has become nearly as damaged.</summary>
    public bool Merged { get; private init; }

    /// <summary>The pattern of the next state along the path.</summary>
    public CrackPattern Follow(Film film, double[] damage)
    {
        var kept = film.Irreversible ? this : None;
        return film.Mesh.Dimension == 1
            ? kept.FollowOnLine(damage, film.CrackWidth * damage.Length)
            : kept.FollowOnPlane(film.Mesh, damage);
    }

    /// <param name="width">In samples. Peaks closer than this are one crack.</param>
    public CrackPattern FollowOnLine(double[] damage, double width)
    {
        int[] known = [.. Nodes];
        bool[] seen = new bool[Nodes.Length];
        var added = new List<int>();
        foreach (int peak in DamageProfile.Peaks(damage))
        {
            int nearest = Nearest(peak);
            if (nearest >= 0 && !seen[nearest] && !DamageProfile.AreParted(damage, Nodes[nearest], peak))
            {
                known[nearest] = peak;
                seen[nearest] = true;
                continue;
            }

            bool besideKnown = nearest >= 0 && Math.Abs(peak - known[nearest]) < width;
            bool besideAdded = added.Count > 0 && peak - added[^1] < width;
            if (!besideKnown && !besideAdded)
            {
                added.Add(peak);
            }
        }

        // A shallow peak that sinks into the flank of a crack has not merged with it.
        bool merged = Nodes.Where((_, k) => !seen[k]).Any(node => damage[node] > DamageProfile.LeastBandDamage);
        int[] nodes = [.. known.Concat(added).Order()];
        return new CrackPattern(nodes, nodes.Length, 0) { Merged = merged };
    }

    private CrackPattern FollowOnPlane(WholeMesh mesh, double[] damage)
    {
        double level = DamageProfile.BandLevel(damage);
        bool[] cracked = Array.ConvertAll(damage, value => value > level);
        Array.ForEach(Nodes, node => cracked[node] = true);
        int[] nodes = [.. Enumerable.Range(0, damage.Length).Where(node => cracked[node])];
        if (nodes.Length == 0)
        {
            return None;
        }

        int[] band = PlanePattern.Bands(mesh, cracked);
        int count = nodes.Count(node => band[node] == node);
        int standingOut = nodes.Where(node => damage[node] > level).DistinctBy(node => band[node]).Count();

        // An outline shortens where two bands touch, though no crack has closed.
        double length = Math.Max(Length, PlanePattern.Length(mesh, damage, level));
        return new CrackPattern(nodes, count, length) { Merged = standingOut < count };
    }

    /// <summary>The index of the crack nearest to a node of a line, or −1 if there is none.</summary>
    private int Nearest(int node)
    {
        int found = Array.BinarySearch(Nodes, node);
        int right = found < 0 ? ~found : found;
        int left = right - 1;
        if (right == Nodes.Length)
        {
            return left;
        }

        return left >= 0 && node - Nodes[left] < Nodes[right] - node ? left : right;
    }
}
