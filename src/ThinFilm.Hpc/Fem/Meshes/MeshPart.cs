using ThinFilm.Hpc.Algebra;
using ThinFilm.Interop.Mpi;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Fem.Meshes;

/// <summary>One rank's part of a mesh: the nodes it owns, then the ghosts, and every cell that touches an owned node.</summary>
internal sealed class MeshPart : IDisposable
{
    private readonly int[] cells;

    /// <summary>Collective; every rank passes the same mesh.</summary>
    public MeshPart(WholeMesh whole, Ranks ranks)
    {
        Whole = whole;
        (int[] owned, int[] nearby) =
            ranks.Count > 1
                ? Plex.Partition(
                    ranks,
                    whole.Points,
                    whole.Cells,
                    ranks.IsRoot ? Bisection.Split(whole, ranks.Count) : []
                )
                : ([.. Enumerable.Range(0, whole.NodeCount)], [.. Enumerable.Range(0, whole.CellCount)]);
        Array.Sort(owned);
        int[] local = new int[whole.NodeCount];
        Array.Fill(local, -1);
        double[] global = new double[whole.NodeCount];
        int first = ranks.SumBefore(owned.Length);
        for (int node = 0; node < owned.Length; node++)
        {
            (local[owned[node]], global[owned[node]]) = (node, first + node);
        }

        ranks.Sum(global);
        CellNumbers =
            ranks.Count > 1
                ? [.. nearby.Order().Where(cell => whole.Cell(cell).ToArray().Any(node => local[node] >= 0))]
                : nearby;
        int[] cellNodes = new int[CellNumbers.Length * whole.NodesPerCell];
        for (int cell = 0; cell < CellNumbers.Length; cell++)
        {
            whole.Cell(CellNumbers[cell]).CopyTo(cellNodes.AsSpan(cell * whole.NodesPerCell));
        }

        int[] ghosts = [.. cellNodes.Where(node => local[node] < 0).Distinct()];
        for (int ghost = 0; ghost < ghosts.Length; ghost++)
        {
            local[ghosts[ghost]] = owned.Length + ghost;
        }

        NodeNumbers = [.. owned, .. ghosts];
        cells = Array.ConvertAll(cellNodes, node => local[node]);
        Nodes = new Layout(ranks, owned.Length, Array.ConvertAll(ghosts, node => (int)global[node]));
    }

    public WholeMesh Whole { get; }

    public Layout Nodes { get; }

    /// <summary>Each local node's number in the whole mesh.</summary>
    public int[] NodeNumbers { get; }

    public int[] CellNumbers { get; }

    public int Dimension => Whole.Dimension;

    public int NodesPerCell => Whole.NodesPerCell;

    public int CellCount => CellNumbers.Length;

    public ReadOnlySpan<int> Cell(int cell) => cells.AsSpan(cell * NodesPerCell, NodesPerCell);

    public ReadOnlySpan<double> Point(int node) => Whole.Point(NodeNumbers[node]);

    public double Measure(int cell) => Whole.Measure(CellNumbers[cell]);

    /// <summary>Collective. Some numbers for every node of the whole mesh, in its order, from each rank's own.</summary>
    public double[] Gather(double[] local, int perNode)
    {
        if (Nodes.Ranks.Count == 1)
        {
            return local;
        }

        double[] all = new double[Whole.NodeCount * perNode];
        for (int node = 0; node < Nodes.Owned; node++)
        {
            Array.Copy(local, node * perNode, all, NodeNumbers[node] * perNode, perNode);
        }

        Nodes.Ranks.Sum(all);
        return all;
    }

    /// <summary>Undoes Gather, on any number of ranks. Ghosts get zeros.</summary>
    public double[] Scatter(double[] all, int perNode)
    {
        double[] local = new double[Nodes.Extended * perNode];
        for (int node = 0; node < Nodes.Owned; node++)
        {
            Array.Copy(all, NodeNumbers[node] * perNode, local, node * perNode, perNode);
        }

        return local;
    }

    public void Dispose() => Nodes.Dispose();
}
