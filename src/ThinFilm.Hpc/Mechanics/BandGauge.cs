using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>Measures how much of a film a set of nodes covers, and how wide its bands are, on a line or a plane.</summary>
internal sealed class BandGauge
{
    /// <summary>A crack breaks a cell or two whatever their size, and the first node outside it is one further.</summary>
    private const double CellsAllowed = 2;

    private readonly WholeMesh mesh;
    private readonly int[][] neighbours;

    /// <summary>The length or area that each node stands for.</summary>
    private readonly double[] weights;
    private readonly double size;

    /// <summary>The width of the largest cell at each node, so that a graded mesh is judged where the band is.</summary>
    private readonly double[] cellSizes;

    public BandGauge(WholeMesh mesh)
    {
        this.mesh = mesh;
        weights = new double[mesh.NodeCount];
        cellSizes = new double[mesh.NodeCount];
        var linked = Array.ConvertAll(weights, _ => new List<int>());
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            double measure = mesh.Measure(cell);
            double width = mesh.Dimension == 1 ? measure : Math.Sqrt(2 * measure);
            foreach (int node in mesh.Cell(cell))
            {
                weights[node] += measure / mesh.NodesPerCell;
                cellSizes[node] = Math.Max(cellSizes[node], width);
                linked[node].AddRange(mesh.Cell(cell));
            }
        }

        size = weights.Sum();
        neighbours = Array.ConvertAll(linked, nodes => nodes.Distinct().ToArray());
    }

    public double Share(List<int> nodes) => nodes.Sum(node => weights[node]) / size;

    /// <summary>The nodes that are reached from some peaks with no rise in a field, up to the first at its least value.</summary>
    public bool[] Downhill(int[] peaks, double[] values)
    {
        bool[] reached = new bool[mesh.NodeCount];
        Array.ForEach(peaks, peak => reached[peak] = true);
        double least = values.Min();
        var front = new Stack<int>(peaks);
        while (front.TryPop(out int node))
        {
            foreach (int other in neighbours[node])
            {
                if (!reached[other] && values[node] > least && values[other] <= values[node])
                {
                    reached[other] = true;
                    front.Push(other);
                }
            }
        }

        return reached;
    }

    /// <summary>
    /// Whether some node lies deeper inside than this, beyond what the mesh alone explains. Depth is the radius of the
    /// largest circle that fits, so neither a crack's length nor its branching adds to it.
    /// </summary>
    public bool IsDeeperThan(double depth, List<int> nodes)
    {
        bool[] inside = new bool[mesh.NodeCount];
        nodes.ForEach(node => inside[node] = true);

        // From the outline inwards, each node takes over the nearest outside node that a neighbour knows of.
        var nearest = new Dictionary<int, int>();
        var front = new Queue<int>();
        foreach (int node in nodes)
        {
            foreach (int outside in neighbours[node].Where(other => !inside[other]))
            {
                Offer(node, outside);
            }
        }

        while (front.TryDequeue(out int node))
        {
            foreach (int other in neighbours[node].Where(other => inside[other]))
            {
                Offer(other, nearest[node]);
            }
        }

        return nearest.Any(pair => Distance(pair.Key, pair.Value) > depth + Allowance(pair.Key, pair.Value));

        void Offer(int node, int outside)
        {
            if (!nearest.TryGetValue(node, out int known) || Distance(node, outside) < Distance(node, known))
            {
                nearest[node] = outside;
                front.Enqueue(node);
            }
        }
    }

    private double Allowance(int node, int other) => CellsAllowed * Math.Max(cellSizes[node], cellSizes[other]);

    private double Distance(int node, int other)
    {
        var from = mesh.Point(node);
        var to = mesh.Point(other);
        return mesh.Dimension == 1 ? Math.Abs(to[0] - from[0]) : double.Hypot(to[0] - from[0], to[1] - from[1]);
    }
}
