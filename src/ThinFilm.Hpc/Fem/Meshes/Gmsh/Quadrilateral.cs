namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>Splits a quadrilateral by its shape alone, so that all forms of a file give the same triangles.</summary>
internal static class Quadrilateral
{
    // Qualities this close are equal but for the rounding of coordinates in a text file.
    private const double Tie = 1e-6;

    // Ties go to the diagonal that lies more along this angle, in radians, which is no axis of a usual grid.
    private const double TieBreakingAngle = 1;

    /// <summary>The halves on the diagonal that makes the worse one best, or null if the sides cross.</summary>
    public static int[]? Split(double[] points, int a, int b, int c, int d)
    {
        double sense = MshTriangles.Area(points, a, b, c) + MshTriangles.Area(points, a, c, d) < 0 ? -1 : 1;
        double alongAc = Math.Min(sense * Quality(points, a, b, c), sense * Quality(points, a, c, d));
        double alongBd = Math.Min(sense * Quality(points, a, b, d), sense * Quality(points, b, c, d));
        double best = Math.Max(alongAc, alongBd);
        if (best < 0)
        {
            return null;
        }

        bool isTie = Math.Abs(alongAc - alongBd) <= Tie * best;
        bool takeAc = isTie ? Reach(points, a, c) > Reach(points, b, d) : alongAc > alongBd;
        return takeAc ? [a, b, c, a, c, d] : [a, b, d, b, c, d];
    }

    /// <summary>The signed area over the squares of the sides, which is greatest for equal sides.</summary>
    private static double Quality(double[] points, int a, int b, int c) =>
        MshTriangles.Area(points, a, b, c) / (Square(points, a, b) + Square(points, b, c) + Square(points, c, a));

    private static double Square(double[] points, int from, int to)
    {
        (double x, double y) = MshTriangles.Side(points, from, to);
        return (x * x) + (y * y);
    }

    private static double Reach(double[] points, int from, int to)
    {
        (double x, double y) = MshTriangles.Side(points, from, to);
        return Math.Abs((x * Math.Cos(TieBreakingAngle)) + (y * Math.Sin(TieBreakingAngle)));
    }
}
