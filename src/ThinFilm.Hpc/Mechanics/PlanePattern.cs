using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>What can be read from nodal damage on triangles.</summary>
internal static class PlanePattern
{
    /// <summary>Cells that differ by more than this make a graded mesh; a built-in shape's differ less.</summary>
    private const double GradedRatio = 1.5;

    /// <summary>The dominant cosine along x of damage averaged over y; 0 only for uniform damage.</summary>
    public static int Mode(WholeMesh mesh, double[] damage)
    {
        if (DamageProfile.IsUniform(damage))
        {
            return 0;
        }

        var positions = Enumerable.Range(0, mesh.NodeCount).Select(node => mesh.Point(node)[0]);
        (double low, double high) = (positions.Min(), positions.Max());
        double largest = CellSize(mesh);
        double damaged = CellSizeAbove(mesh, damage, (damage.Min() + damage.Max()) / 2);
        bool isGraded = largest > GradedRatio * damaged;
        int last = (int)Math.Clamp((high - low) / (isGraded ? damaged : largest), 4, 4096);
        (double[] sums, double[] weights) = (new double[last + 1], new double[last + 1]);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int node in mesh.Cell(cell))
            {
                int bin = (int)Math.Round(last * (mesh.Point(node)[0] - low) / (high - low));
                (sums[bin], weights[bin]) = (
                    sums[bin] + (mesh.Measure(cell) * damage[node]),
                    weights[bin] + mesh.Measure(cell)
                );
            }
        }

        double mean = sums.Sum() / weights.Sum();
        double[] profile = [.. sums.Zip(weights, (sum, weight) => weight > 0 ? sum / weight : mean)];
        if (isGraded)
        {
            Bridge(profile, weights);
        }

        return Math.Max(1, DamageProfile.DominantCosine(profile).Mode);
    }

    /// <summary>
    /// The connected bands of high damage, and their length, as half that of their outlines. So a network counts as one
    /// crack, and a crack along the film's edge counts for half its length.
    /// </summary>
    public static (int Count, double Length) Cracks(WholeMesh mesh, double[] damage)
    {
        double level = DamageProfile.BandLevel(damage);
        int[] band = Bands(mesh, Array.ConvertAll(damage, value => value > level));
        int count = Enumerable.Range(0, mesh.NodeCount).Count(node => damage[node] > level && band[node] == node);
        return (count, Length(mesh, damage, level));
    }

    /// <summary>For each cracked node, the one that stands for its connected band.</summary>
    public static int[] Bands(WholeMesh mesh, bool[] cracked)
    {
        var bands = new DisjointSets(mesh.NodeCount);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            for (int k = 0; k < 3; k++)
            {
                (int a, int b) = (mesh.Cell(cell)[k], mesh.Cell(cell)[(k + 1) % 3]);
                if (cracked[a] && cracked[b])
                {
                    bands.Join(a, into: b);
                }
            }
        }

        return bands.Roots();
    }

    /// <summary>Half the length of the contour of damage at a level.</summary>
    public static double Length(WholeMesh mesh, double[] damage, double level)
    {
        double outline = 0;
        var crossings = new List<(double X, double Y)>(2);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            crossings.Clear();
            for (int k = 0; k < 3; k++)
            {
                (int a, int b) = (mesh.Cell(cell)[k], mesh.Cell(cell)[(k + 1) % 3]);
                if ((damage[a] > level) != (damage[b] > level))
                {
                    double t = (level - damage[a]) / (damage[b] - damage[a]);
                    crossings.Add(
                        (
                            double.Lerp(mesh.Point(a)[0], mesh.Point(b)[0], t),
                            double.Lerp(mesh.Point(a)[1], mesh.Point(b)[1], t)
                        )
                    );
                }
            }

            outline += crossings is [var from, var to] ? double.Hypot(to.X - from.X, to.Y - from.Y) : 0;
        }

        return outline / 2;
    }

    /// <summary>The side of the square that two of the largest triangles would make.</summary>
    public static double CellSize(WholeMesh mesh) =>
        Math.Sqrt(2 * Enumerable.Range(0, mesh.CellCount).Max(mesh.Measure));

    public static double CellSize(WholeMesh mesh, int cell) => Math.Sqrt(2 * mesh.Measure(cell));

    /// <summary>The size of the largest cell that a crack runs through; 0 if there is none.</summary>
    public static double CrackCellSize(WholeMesh mesh, double[] damage) =>
        CellSizeAbove(mesh, damage, DamageProfile.BandLevel(damage));

    private static double CellSizeAbove(WholeMesh mesh, double[] damage, double level)
    {
        double largest = 0;
        for (int corner = 0; corner < mesh.Cells.Length; corner++)
        {
            if (damage[mesh.Cells[corner]] > level)
            {
                largest = Math.Max(largest, CellSize(mesh, corner / 3));
            }
        }

        return largest;
    }

    /// <summary>Coarse cells span bins that hold no node; across those, damage is linear.</summary>
    private static void Bridge(double[] profile, double[] weights)
    {
        int[] filled = [.. Enumerable.Range(0, profile.Length).Where(bin => weights[bin] > 0)];
        foreach (var (from, to) in filled.Zip(filled.Skip(1)))
        {
            for (int bin = from + 1; bin < to; bin++)
            {
                profile[bin] = double.Lerp(profile[from], profile[to], (double)(bin - from) / (to - from));
            }
        }
    }
}
