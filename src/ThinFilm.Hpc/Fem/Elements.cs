using MathNet.Numerics.Integration;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem;

/// <summary>A reference cell with its shape functions and quadrature. Its sizes are static, so that loops over them unroll.</summary>
internal interface IElement
{
    static abstract int Dimension { get; }

    static abstract int Nodes { get; }

    static abstract int Points { get; }

    /// <summary>Whether a field's slope is the same all over a cell.</summary>
    static abstract bool HasConstantSlopes { get; }

    /// <summary>The share of the cell that a quadrature point stands for.</summary>
    static abstract double Weight(int point);

    static abstract double Shape(int point, int node);

    /// <summary>Along an axis of the reference cell.</summary>
    static abstract double Slope(int point, int node, int axis);

    /// <summary>The weight of a node's coefficient in the field's value at a node.</summary>
    static abstract double ShapeAtNode(int at, int node);
}

/// <summary>Something that is built for one kind of element, whichever the mesh has.</summary>
internal interface IElementUser<out TResult>
{
    TResult With<TElement>()
        where TElement : struct, IElement;
}

internal static class Elements
{
    /// <summary>The one place that says which element a mesh is made of.</summary>
    public static TResult WithElement<TResult>(this WholeMesh mesh, IElementUser<TResult> user) =>
        (mesh.Dimension, mesh.NodesPerCell) switch
        {
            (1, 2) => user.With<LinearLine>(),
            (1, 3) => user.With<QuadraticLine>(),
            (2, 3) => user.With<LinearTriangle>(),
            _ => throw new NotSupportedException(
                $"no element has {mesh.NodesPerCell} nodes in {mesh.Dimension} dimensions"
            ),
        };
}

/// <summary>On (0, 1), with two Gauss points.</summary>
internal readonly struct LinearLine : IElement
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 2);

    public static int Dimension => 1;

    public static int Nodes => 2;

    public static int Points => 2;

    public static bool HasConstantSlopes => true;

    public static double Weight(int point) => Rule.GetWeight(point);

    public static double Shape(int point, int node) =>
        node == 0 ? 1 - Rule.GetAbscissa(point) : Rule.GetAbscissa(point);

    public static double Slope(int point, int node, int axis) => node == 0 ? -1 : 1;

    public static double ShapeAtNode(int at, int node) => at == node ? 1 : 0;
}

/// <summary>
/// On (0, 1), with three Gauss points. Its shapes are Bernstein's polynomials, which are nowhere negative, so bounds on the
/// coefficients also hold between the nodes. The middle coefficient is not the value there.
/// </summary>
internal readonly struct QuadraticLine : IElement
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 3);

    public static int Dimension => 1;

    public static int Nodes => 3;

    public static int Points => 3;

    public static bool HasConstantSlopes => false;

    public static double Weight(int point) => Rule.GetWeight(point);

    public static double Shape(int point, int node) => Bernstein(Rule.GetAbscissa(point), node);

    public static double Slope(int point, int node, int axis)
    {
        double t = Rule.GetAbscissa(point);
        return node switch
        {
            0 => 2 * (t - 1),
            1 => 2 - (4 * t),
            _ => 2 * t,
        };
    }

    public static double ShapeAtNode(int at, int node) => Bernstein(at / 2.0, node);

    private static double Bernstein(double t, int node) =>
        node switch
        {
            0 => (1 - t) * (1 - t),
            1 => 2 * t * (1 - t),
            _ => t * t,
        };
}

/// <summary>
/// With corners (0, 0), (1, 0) and (0, 1). Its three points lie halfway from the centre to the corners, and integrate
/// quadratics exactly (Strang and Fix, 1973).
/// </summary>
internal readonly struct LinearTriangle : IElement
{
    public static int Dimension => 2;

    public static int Nodes => 3;

    public static int Points => 3;

    public static bool HasConstantSlopes => true;

    public static double Weight(int point) => 1.0 / 3;

    public static double Shape(int point, int node) => point == node ? 2.0 / 3 : 1.0 / 6;

    public static double Slope(int point, int node, int axis)
    {
        if (node == 0)
        {
            return -1;
        }

        return node == axis + 1 ? 1 : 0;
    }

    public static double ShapeAtNode(int at, int node) => at == node ? 1 : 0;
}
