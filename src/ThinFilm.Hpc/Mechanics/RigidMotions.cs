using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Mechanics;

/// <summary>
/// Takes away the rigid motions that a piece of a plane is left with, as a strip between two sliding grips is. Such a motion
/// costs nothing, so its zero eigenvalue would pass for a loss of stability. One pin for each removes it, and carries no force.
/// </summary>
internal sealed class RigidMotions
{
    /// <summary>Two translations and a rotation.</summary>
    private const int Count = 3;

    /// <summary>A support that adds less than this to the others differs from them by the rounding of coordinates.</summary>
    private const double Independent = 1e-6;

    private static readonly double[][] Axes =
    [
        [1, 0],
        [0, 1],
    ];

    private readonly WholeMesh mesh;
    private readonly int origin;
    private readonly double size;

    // An orthonormal basis of the rigid motions that the supports so far prevent.
    private readonly List<double[]> prevented = [];

    private RigidMotions(WholeMesh mesh, int[] nodes)
    {
        this.mesh = mesh;
        origin = nodes[0];
        size = nodes.Max(node => double.Hypot(Offset(node, 0), Offset(node, 1)));
    }

    /// <summary>The constraints, with pins added.</summary>
    /// <param name="isBonded">Whether a foundation holds a cell, and with it the whole of its piece.</param>
    public static Dictionary<int, Constraint> Pin(
        WholeMesh mesh,
        Dictionary<int, Constraint> constraints,
        Func<int, bool> isBonded
    )
    {
        var cells = Enumerable.Range(0, mesh.CellCount);
        if (mesh.Dimension == 1 || cells.All(isBonded))
        {
            return constraints;
        }

        int[] pieceOf = Pieces(mesh);
        var bonded = cells.Where(isBonded).Select(cell => pieceOf[mesh.Cell(cell)[0]]).ToHashSet();
        var pieces = Enumerable.Range(0, mesh.NodeCount).GroupBy(node => pieceOf[node]);
        foreach (int[] nodes in pieces.Where(piece => !bonded.Contains(piece.Key)).Select(piece => piece.ToArray()))
        {
            new RigidMotions(mesh, nodes).PinPiece(nodes, constraints);
        }

        return constraints;
    }

    /// <summary>For each node, one node that stands for its piece.</summary>
    private static int[] Pieces(WholeMesh mesh)
    {
        var pieces = new DisjointSets(mesh.NodeCount);
        for (int cell = 0; cell < mesh.CellCount; cell++)
        {
            foreach (int node in mesh.Cell(cell))
            {
                pieces.Join(node, into: mesh.Cell(cell)[0]);
            }
        }

        return pieces.Roots();
    }

    private static double[][] HeldDirections(Constraint constraint) =>
        constraint is Constraint.Along { Direction: var along }
            ?
            [
                [-along[1], along[0]],
            ]
        : constraint == Constraint.Fixed ? Axes
        : [];

    private static double Length(double[] vector) => Math.Sqrt(Vectors.Dot(vector, vector));

    private void PinPiece(int[] nodes, Dictionary<int, Constraint> constraints)
    {
        Constraint At(int node) => constraints.GetValueOrDefault(node, Constraint.Free);
        foreach (int node in nodes)
        {
            Array.ForEach(HeldDirections(At(node)), direction => Prevent(Novelty(node, direction)));
        }

        for (
            int missing = Count - prevented.Count;
            missing > 0 && nodes.Any(node => At(node) == Constraint.Free);
            missing--
        )
        {
            var (node, direction) = nodes
                .Where(node => At(node) == Constraint.Free)
                .SelectMany(node => Axes.Select(direction => (node, direction)))
                .MaxBy(pin => Length(Novelty(pin.node, pin.direction)));
            constraints[node] = new Constraint.Along([direction[1], direction[0]]);
            Prevent(Novelty(node, direction));
        }
    }

    /// <summary>How each rigid motion moves a node along a direction, less what is prevented already.</summary>
    private double[] Novelty(int node, double[] direction)
    {
        double turning = ((Offset(node, 0) * direction[1]) - (Offset(node, 1) * direction[0])) / size;
        double[] moved = [direction[0], direction[1], turning];
        prevented.ForEach(basis => Vectors.AddScaled(moved, -Vectors.Dot(moved, basis), basis, moved));
        return moved;
    }

    private void Prevent(double[] novelty)
    {
        if (prevented.Count < Count && Length(novelty) > Independent)
        {
            Vectors.Scale(novelty, 1 / Length(novelty));
            prevented.Add(novelty);
        }
    }

    private double Offset(int node, int axis) => mesh.Point(node)[axis] - mesh.Point(origin)[axis];
}
