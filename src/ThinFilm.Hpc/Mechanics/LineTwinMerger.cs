using ThinFilm.Hpc.Fem;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>Finds twin cracks in the states of a line, from its damage at the vertices of its cells.</summary>
internal sealed class LineTwinMerger(FilmEnergy film) : ITwinMerger
{
    private int[] Damage => field ??= film.Traits.Of(film.Body.Damage);

    private int Order => film.Mesh.NodesPerCell - 1;

    public IEnumerable<double[][]> Mergers(double[] before, double[] after) =>
        TwinCracks
            .Mergers(AtVertices(before), AtVertices(after), film.Model.Ell * film.Mesh.CellCount)
            .Select(profiles => Array.ConvertAll(profiles, profile => WithDamage(after, profile)));

    // At a vertex the coefficient is the value itself; one between vertices may overshoot, and would pass for a peak.
    private double[] AtVertices(double[] x)
    {
        (int[] damage, int order) = (Damage, Order);
        double[] values = new double[film.Mesh.CellCount + 1];
        for (int vertex = 0; vertex < values.Length; vertex++)
        {
            values[vertex] = x[damage[vertex * order]];
        }

        return values;
    }

    private double[] WithDamage(double[] x, double[] atVertices)
    {
        double[] state = [.. x];
        for (int node = 0; node < Damage.Length; node++)
        {
            state[Damage[node]] = (atVertices[node / Order] + atVertices[(node + Order - 1) / Order]) / 2;
        }

        return state;
    }
}
