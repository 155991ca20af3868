using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>A function of position alone, and so the same on any mesh and any number of ranks.</summary>
internal delegate double Profile(ReadOnlySpan<double> point);

/// <summary>How a film departs from the uniform one; null where it does not.</summary>
/// <param name="Toughness">A factor on the energy that damage costs.</param>
/// <param name="Thickness">A factor on all the film's energy.</param>
/// <param name="Damage">The damage before any load.</param>
internal sealed record Imperfections(Profile? Toughness = null, Profile? Thickness = null, Profile? Damage = null)
{
    public static readonly Imperfections None = new();

    /// <summary>The factors of the regions that each cell of a plane is in.</summary>
    public CellFactors[]? Regions { get; init; }

    /// <summary>The nodes that are broken before any load, found when asked for.</summary>
    public Lazy<int[]>? BrokenNodes { get; init; }

    public bool HasInitialDamage => Damage is not null || BrokenNodes is not null;

    /// <summary>Profiles are taken at the cell's centre.</summary>
    public CellFactors FactorsOf(WholeMesh mesh, int cell) =>
        new CellFactors(Toughness?.Invoke(mesh.Centre(cell)) ?? 1, Thickness?.Invoke(mesh.Centre(cell)) ?? 1, 1).Times(
            Regions?[cell] ?? CellFactors.One
        );
}

/// <summary>Factors on the energy that damage costs, on all the film's energy, and on the foundation's stiffness.</summary>
internal readonly record struct CellFactors(double Toughness, double Thickness, double Bond)
{
    public static readonly CellFactors One = new(1, 1, 1);

    public CellFactors Times(CellFactors other) =>
        new(Toughness * other.Toughness, Thickness * other.Thickness, Bond * other.Bond);
}

/// <summary>The shapes of imperfections.</summary>
internal static class Profiles
{
    /// <summary>cos(nπx), times cos(mπy) if a second mode is given.</summary>
    public static Profile Cosine(double[] modes) =>
        point => double.CosPi(modes[0] * point[0]) * (modes.Length > 1 ? double.CosPi(modes[1] * point[1]) : 1);

    /// <summary>exp(−r² / width²). On a plane, a centre with one coordinate makes a line across the film.</summary>
    public static Profile Flaw(double[] centre, double width) =>
        point =>
            Math.Exp(
                -(Math.Pow(point[0] - centre[0], 2) + (centre.Length > 1 ? Math.Pow(point[1] - centre[1], 2) : 0))
                    / (width * width)
            );

    /// <summary>
    /// Gaussian, with unit variance and correlation exp(−r² / length²): independent numbers on a lattice, each a function of
    /// the seed and its place, smoothed by a Gaussian kernel.
    /// </summary>
    public static Profile Random(int seed, double length) =>
        point =>
        {
            const int Reach = 4;
            (double x, double y) = (2 * point[0] / length, point.Length > 1 ? 2 * point[1] / length : 0);
            (double sum, double squares) = (0, 0);
            for (long i = (long)Math.Round(x) - Reach; i <= Math.Round(x) + Reach; i++)
            {
                for (
                    long reach = point.Length > 1 ? Reach : 0, j = (long)Math.Round(y) - reach;
                    j <= Math.Round(y) + reach;
                    j++
                )
                {
                    double weight = Math.Exp(-0.5 * (((x - i) * (x - i)) + ((y - j) * (y - j))));
                    ulong key = Scramble.Mix(Scramble.Mix(Scramble.Mix((ulong)seed) + (ulong)i) + (ulong)j);
                    sum +=
                        weight
                        * Math.Sqrt(-2 * Math.Log(1 - Scramble.Unit(key)))
                        * double.CosPi(2 * Scramble.Unit(key + 1));
                    squares += weight * weight;
                }
            }

            return sum / Math.Sqrt(squares);
        };

    /// <summary>Linear between the lines of a grid, and constant beyond them. Values run along x first.</summary>
    public static Profile Grid(double[] xs, double[] ys, double[] values) =>
        point =>
        {
            var (i, nextI, s) = Bracket(xs, point[0]);
            var (j, nextJ, t) = Bracket(ys, point[^1]);
            double Along(int row) => double.Lerp(values[(row * xs.Length) + i], values[(row * xs.Length) + nextI], s);
            return double.Lerp(Along(j), Along(nextJ), t);
        };

    private static (int Below, int Above, double Fraction) Bracket(double[] grid, double at)
    {
        int above = Math.Min(Array.BinarySearch(grid, at) is var found && found < 0 ? ~found : found, grid.Length - 1);
        return above == 0
            ? (0, 0, 0)
            : (above - 1, above, Math.Min(1, (at - grid[above - 1]) / (grid[above] - grid[above - 1])));
    }
}
