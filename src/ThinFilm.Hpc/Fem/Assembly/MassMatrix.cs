using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>The matrix of a norm in which modes are measured, on the Hessian's pattern.</summary>
internal sealed class MassMatrix(MeshPart mesh, Numbering numbering, SparsityPattern pattern, ModeNorm norm)
    : IElementUser<SparseMatrix>
{
    public SparseMatrix With<TElement>()
        where TElement : struct, IElement
    {
        int nodes = TElement.Nodes;
        double[] integral = Square(nodes, (a, b) =>
            Enumerable
                .Range(0, TElement.Points)
                .Sum(q => TElement.Weight(q) * TElement.Shape(q, a) * TElement.Shape(q, b))
        );

        // The square of the value at each node. A node in several cells is shared out among them.
        double[][] atNode =
        [
            .. Enumerable
                .Range(0, nodes)
                .Select(at => Square(nodes, (a, b) => TElement.ShapeAtNode(at, a) * TElement.ShapeAtNode(at, b))),
        ];
        int[] cellsAtNode = new int[mesh.Whole.NodeCount];
        Array.ForEach(mesh.Whole.Cells, node => cellsAtNode[node]++);

        var mass = new SparseMatrix(pattern);
        double[] block = new double[nodes * nodes];
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            Array.Clear(block);
            if (norm == ModeNorm.L2)
            {
                Vectors.AddScaled(block, mesh.Measure(cell), integral, block);
            }

            for (int at = 0; norm == ModeNorm.Euclidean && at < nodes; at++)
            {
                Vectors.AddScaled(block, 1.0 / cellsAtNode[mesh.NodeNumbers[mesh.Cell(cell)[at]]], atNode[at], block);
            }

            AddToEachComponent(mass, cell, block);
        }

        return mass;
    }

    private static double[] Square(int n, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, n * n).Select(k => entry(k / n, k % n))];

    private void AddToEachComponent(SparseMatrix mass, int cell, double[] block)
    {
        int nodes = mesh.NodesPerCell;
        for (int first = 0; first < nodes * numbering.Components; first += nodes)
        {
            for (int k = 0; k < block.Length; k++)
            {
                int rowSlot = numbering.Slot(cell, first + (k / nodes));
                int columnSlot = numbering.Slot(cell, first + (k % nodes));
                (int row, int column) = (numbering.Unknown[rowSlot], numbering.Unknown[columnSlot]);
                if (row >= 0 && row < pattern.Layout.Owned && column >= 0)
                {
                    mass.Edit()[pattern.Find(row, column)] +=
                        numbering.Multiple[rowSlot] * numbering.Multiple[columnSlot] * block[k];
                }
            }
        }
    }
}
