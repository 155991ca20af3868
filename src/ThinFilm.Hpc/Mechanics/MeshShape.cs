using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>Recognises the built-in shapes, so that advice can name the key that refines them.</summary>
internal static class MeshShape
{
    /// <summary>The size and the cells along each side of a rectangle, or across a disc; none for any other mesh.</summary>
    public static (double Size, int Cells)[] Sides(WholeMesh mesh)
    {
        var last = mesh.Point(mesh.NodeCount - 1);
        int columns = Enumerable.Range(0, mesh.NodeCount).Count(node => mesh.Point(node)[1] == 0) - 1;
        int rows = columns > 0 ? mesh.CellCount / (2 * columns) : 0;
        if (rows > 0 && Triangulation.Rectangle(last[0], last[1], columns, rows).Triangles.SequenceEqual(mesh.Cells))
        {
            return [(last[0], columns), (last[1], rows)];
        }

        // A disc of n rings has 6 n² triangles, and its last node is on the rim.
        int rings = (int)Math.Round(Math.Sqrt(mesh.CellCount / 6.0));
        double diameter = 2 * double.Hypot(last[0], last[1]);
        return Triangulation.Disc(diameter, rings).Triangles.SequenceEqual(mesh.Cells) ? [(diameter, 2 * rings)] : [];
    }
}
