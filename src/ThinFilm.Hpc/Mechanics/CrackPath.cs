using ThinFilm.Hpc.Fem.Meshes;
using Point = (double X, double Y);

namespace ThinFilm.Hpc.Mechanics;

/// <summary>
/// The cells that a crack breaks. Damage of 1 along a row of nodes would still carry load, and a line between nodes would
/// not show at all, so every cell that the crack crosses is broken whole.
/// </summary>
/// <param name="side">1 or −1: which of the two rows of cells a crack along their edges breaks.</param>
internal sealed class CrackPath(WholeMesh mesh, int side = 1)
{
    /// <summary>A crack along the cells' edges must cross one row of them, so all cracks are moved by this share of a cell.</summary>
    private const double Nudge = 1e-6;

    /// <summary>A tip is moved by this many nudges, so that it does not graze the cell beyond.</summary>
    private const double TipNudges = 1000;

    /// <summary>The direction of the nudge, one radian from x: no crack that people draw is parallel to it.</summary>
    private readonly Point aside = (side * Math.Cos(1), side * Math.Sin(1));

    private readonly double nudge = Nudge * Math.Sqrt(Enumerable.Range(0, mesh.CellCount).Min(mesh.Measure));

    /// <summary>The nodes of the cell of a line that holds a position.</summary>
    public static int[] NodesAt(WholeMesh line, double position) =>
        line.Cell(Math.Clamp((int)Math.Floor((position * line.CellCount) + Nudge), 0, line.CellCount - 1)).ToArray();

    /// <summary>The nodes of the triangles that some joined segments cross.</summary>
    public int[] NodesAlong(IReadOnlyList<(Point From, Point To)> segments)
    {
        var tips = segments
            .SelectMany(segment => new[] { segment.From, segment.To })
            .CountBy(end => end)
            .Where(end => end.Value == 1)
            .Select(end => end.Key)
            .ToHashSet();
        Point Placed(Point end, Point other)
        {
            Point moved = tips.Contains(end) ? MoveTip(end, other) : end;
            return (moved.X + (nudge * aside.X), moved.Y + (nudge * aside.Y));
        }

        var nodes = new HashSet<int>();
        foreach (var (from, to) in segments)
        {
            (Point start, Point end) = (Placed(from, to), Placed(to, from));
            foreach (int cell in Enumerable.Range(0, mesh.CellCount).Where(cell => Crosses(cell, start, end)))
            {
                nodes.UnionWith(mesh.Cell(cell).ToArray());
            }
        }

        return [.. nodes];
    }

    /// <summary>Backwards inside the film; but at its edge outwards, or the two sides would hang together by a node.</summary>
    private Point MoveTip(Point tip, Point other)
    {
        double share = TipNudges * nudge / double.Hypot(tip.X - other.X, tip.Y - other.Y);
        Point Moved(double by) => (tip.X + (by * (tip.X - other.X)), tip.Y + (by * (tip.Y - other.Y)));
        Point beyond = (Moved(share).X + (nudge * aside.X), Moved(share).Y + (nudge * aside.Y));
        bool isInside = Enumerable.Range(0, mesh.CellCount).Any(cell => Crosses(cell, beyond, beyond));
        return Moved(isInside ? -Math.Min(share, 0.25) : share);
    }

    // Cyrus and Beck's clipping: each side of the triangle cuts off a part of the segment's parameter.
    private bool Crosses(int cell, Point from, Point to)
    {
        var corners = mesh.Cell(cell);
        double orientation = Math.Sign(mesh.SignedMeasure(cell));
        (double first, double last) = (0, 1);
        for (int edge = 0; edge < 3 && first < last; edge++)
        {
            var a = mesh.Point(corners[edge]);
            var b = mesh.Point(corners[(edge + 1) % 3]);
            double depthAtStart = orientation * (((b[0] - a[0]) * (from.Y - a[1])) - ((b[1] - a[1]) * (from.X - a[0])));
            double depthAtEnd = orientation * (((b[0] - a[0]) * (to.Y - a[1])) - ((b[1] - a[1]) * (to.X - a[0])));
            if (depthAtStart < 0 && depthAtEnd < 0)
            {
                return false;
            }

            double crossing = depthAtStart / (depthAtStart - depthAtEnd);
            first = depthAtStart < 0 ? Math.Max(first, crossing) : first;
            last = depthAtEnd < 0 ? Math.Min(last, crossing) : last;
        }

        return first < last;
    }
}
