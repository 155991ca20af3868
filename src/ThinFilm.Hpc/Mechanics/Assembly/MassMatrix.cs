using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Mechanics.Meshes;

namespace ThinFilm.Hpc.Mechanics.Assembly;

/// <summary>The matrices of the norms in which modes are measured, on the Hessian's pattern.</summary>
internal static class MassMatrix
{
    public static SparseMatrix Assemble(FilmMesh mesh, UnknownMap map, SparsityPattern pattern, ModeNorm norm)
    {
        var mass = new SparseMatrix(pattern);
        int n = mesh.NodesPerCell;
        double[] reference = norm == ModeNorm.L2 ? UnitCellMass(mesh) : MidpointSquare(mesh);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            double scale = norm == ModeNorm.L2 ? mesh.Measure(cell) : 1;
            for (int i = 0; i < n * map.Components; i++)
            {
                for (int b = 0; b < n; b++)
                {
                    Add(mass, map, map.Slot(cell, i), map.Slot(cell, i - (i % n) + b), scale * reference[(i % n * n) + b]);
                }
            }
        }

        for (int slot = 0; norm == ModeNorm.Euclidean && slot < map.Unknown.Length; slot++)
        {
            bool isVertex = !mesh.Whole.IsQuadratic || slot / map.Components % 2 == 0;
            Add(mass, map, slot, slot, isVertex ? 1 : 0);
        }

        return mass;
    }

    private static double[] UnitCellMass(FilmMesh mesh) =>
        Square(mesh.NodesPerCell, mesh.Dimension == 1 ? new LineShapes(mesh.NodesPerCell).Mass : (a, b) => a == b ? 1.0 / 6 : 1.0 / 12);

    // At a vertex the coefficient is the nodal value; at a quadratic's midpoint the value is this mean of three.
    private static double[] MidpointSquare(FilmMesh mesh)
    {
        double[] midpoint = [0.25, 0.5, 0.25];
        return Square(mesh.NodesPerCell, (a, b) => mesh.Whole.IsQuadratic ? midpoint[a] * midpoint[b] : 0);
    }

    private static double[] Square(int n, Func<int, int, double> entry) => [.. Enumerable.Range(0, n * n).Select(k => entry(k / n, k % n))];

    private static void Add(SparseMatrix mass, UnknownMap map, int rowSlot, int columnSlot, double value)
    {
        (int row, int column) = (map.Unknown[rowSlot], map.Unknown[columnSlot]);
        if ((uint)row < mass.Pattern.Layout.Owned && column >= 0)
        {
            mass.Values[mass.Pattern.Find(row, column)] += map.Multiple[rowSlot] * map.Multiple[columnSlot] * value;
        }
    }
}
