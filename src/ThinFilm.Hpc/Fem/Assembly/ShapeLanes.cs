using System.Runtime.CompilerServices;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Fem.Meshes;

namespace ThinFilm.Hpc.Fem.Assembly;

/// <summary>
/// The shape functions of a batch of cells. They take its coefficients to a point table, and that table's forces and
/// stiffness back to its nodes. Every address is worked out once, since indices would cost more than the sums.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class ShapeLanes<TElement, T>
    where TElement : struct, IElement
    where T : unmanaged, ILanes<T>
{
    /// <summary>A cell's measure, and the inverse of its map's Jacobian.</summary>
    public static readonly int GeometrySize = 1 + (TElement.Dimension * TElement.Dimension);

    private readonly PointTable<T> table;
    private readonly int components;
    private readonly AlignedLanes<T> referenceWeights = new(TElement.Points);

    /// <summary>The slopes on the reference cell: by axis, point and node.</summary>
    private readonly AlignedLanes<T> referenceSlopes = new(TElement.Dimension * TElement.Points * TElement.Nodes);

    /// <summary>The values, and then the slopes along each axis of the body: by point and node.</summary>
    private readonly AlignedLanes<T> shapes = new((1 + TElement.Dimension) * TElement.Points * TElement.Nodes);

    /// <summary>Each component at the first node, and its differences from that at the others, which keep a uniform field exactly so.</summary>
    private readonly AlignedLanes<T> coefficients;
    private readonly AlignedLanes<T> cellForces;
    private readonly AlignedLanes<T> cellBlocks;
    private readonly AlignedLanes<T> tested = new(TElement.Nodes);
    private readonly Use[] interpolations;
    private readonly Use[] tests;
    private readonly Product[] products;

    /// <param name="table">With all its primitives and pairs.</param>
    public ShapeLanes(PointTable<T> table, int components)
    {
        this.table = table;
        this.components = components;
        DescribeReferenceCell();
        List<(int, int)> blocks =
        [
            .. table.Pairs.Select(pair => (pair.Row.Component, pair.Column.Component)).Distinct(),
        ];
        Blocks = blocks;
        coefficients = new(components * TElement.Nodes);
        cellForces = new(components * TElement.Nodes);
        cellBlocks = new(blocks.Count * TElement.Nodes * TElement.Nodes);
        Use UseOf(Primitive primitive, T* atPoints, T* atNodes) =>
            new(ShapeOf(primitive), atPoints, atNodes + (primitive.Component * TElement.Nodes));
        interpolations = [.. table.Primitives.Select(one => UseOf(one, table.Values(one), coefficients.Start))];
        tests = [.. table.Primitives.Select(one => UseOf(one, table.Forces(one), cellForces.Start))];
        products =
        [
            .. table.Pairs.Select(pair => new Product(
                ShapeOf(pair.Row),
                ShapeOf(pair.Column),
                table.Stiffness(pair.Row, pair.Column),
                cellBlocks.Start
                    + (blocks.IndexOf((pair.Row.Component, pair.Column.Component)) * TElement.Nodes * TElement.Nodes)
            )),
        ];
    }

    /// <summary>The pairs of components that some term couples.</summary>
    public IReadOnlyList<(int Row, int Column)> Blocks { get; }

    /// <summary>Cells have straight sides, so the Jacobian's columns are the sides from the first node.</summary>
    public static void Describe(WholeMesh mesh, int cell, Span<double> geometry)
    {
        geometry[0] = mesh.Measure(cell);
        if (TElement.Dimension == 1)
        {
            geometry[1] = 1 / mesh.SignedMeasure(cell);
            return;
        }

        var origin = mesh.Point(mesh.Cell(cell)[0]);
        var first = mesh.Point(mesh.Cell(cell)[1]);
        var second = mesh.Point(mesh.Cell(cell)[2]);
        double determinant = 2 * mesh.SignedMeasure(cell);
        geometry[1] = (second[1] - origin[1]) / determinant;
        geometry[2] = (origin[0] - second[0]) / determinant;
        geometry[3] = (origin[1] - first[1]) / determinant;
        geometry[4] = (first[0] - origin[0]) / determinant;
    }

    /// <summary>Moves on to some cells, and fills in the table's weights and values.</summary>
    /// <param name="slotOf">For each coefficient of a cell, its slot in each lane.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(T* geometry, double* slots, int* slotOf)
    {
        Gather(slots, slotOf);
        Map(geometry);
        foreach (ref readonly var use in interpolations.AsSpan())
        {
            Interpolate(use.Shape, use.AtNodes, use.AtPoints);
        }
    }

    /// <summary>Returns Σ_q f(q) N_a(q) for each component and node a, where N is the shape function or one of its slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T* FormForces()
    {
        cellForces.Clear(cellForces.Length);
        foreach (ref readonly var use in tests.AsSpan())
        {
            AddTested(use.Shape, use.AtPoints, use.AtNodes);
        }

        return cellForces.Start;
    }

    /// <summary>Returns Σ_q h(q) N_a(q) M_b(q), by block, node a and node b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T* FormBlocks()
    {
        cellBlocks.Clear(cellBlocks.Length);
        foreach (ref readonly var product in products.AsSpan())
        {
            T* atPoints = product.AtPoints;
            T* left = product.Left.Row;
            T* right = product.Right.Row;
            if (product.Left.IsConstant && product.Right.IsConstant)
            {
                AddOuterProduct(Sum(atPoints), left, right, product.Block);
            }
            else if (product.Left.IsConstant)
            {
                tested.Clear(TElement.Nodes);
                AddTested(product.Right, atPoints, tested.Start);
                AddOuterProduct(1.0, left, tested.Start, product.Block);
            }
            else
            {
                nint perPoint = product.Right.IsConstant ? 0 : TElement.Nodes;
                for (int q = 0; q < TElement.Points; q++, left += TElement.Nodes, right += perPoint)
                {
                    AddOuterProduct(atPoints[q], left, right, product.Block);
                }
            }
        }

        return cellBlocks.Start;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Interpolate(in Shape shape, T* atNodes, T* atPoints)
    {
        T* row = shape.Row;
        if (shape.IsConstant)
        {
            T slope = SumOverNodes(0.0, row, atNodes);
            for (int q = 0; q < TElement.Points; q++)
            {
                atPoints[q] = slope;
            }

            return;
        }

        T start = shape.IsSlope ? 0.0 : atNodes[0];
        for (T* end = atPoints + TElement.Points; atPoints < end; atPoints++, row += TElement.Nodes)
        {
            *atPoints = SumOverNodes(start, row, atNodes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTested(in Shape shape, T* atPoints, T* atNodes)
    {
        T* row = shape.Row;
        if (shape.IsConstant)
        {
            T sum = Sum(atPoints);
            for (int node = 0; node < TElement.Nodes; node++)
            {
                atNodes[node] = T.MultiplyAdd(sum, row[node], atNodes[node]);
            }

            return;
        }

        for (T* end = atNodes + TElement.Nodes; atNodes < end; atNodes++, row++)
        {
            T sum = *atNodes;
            for (int q = 0; q < TElement.Points; q++)
            {
                sum = T.MultiplyAdd(atPoints[q], row[q * TElement.Nodes], sum);
            }

            *atNodes = sum;
        }
    }

    // The compiler does not unroll these nested loops, which costs more than their sums, so rows of three are written out.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddOuterProduct(T factor, T* left, T* right, T* block)
    {
        if (TElement.Nodes == 3)
        {
            T first = factor * right[0];
            T second = factor * right[1];
            T third = factor * right[2];
            AddRow(left[0], first, second, third, block);
            AddRow(left[1], first, second, third, block + 3);
            AddRow(left[2], first, second, third, block + 6);
            return;
        }

        for (int a = 0; a < TElement.Nodes; a++)
        {
            for (int b = 0; b < TElement.Nodes; b++)
            {
                block[(a * TElement.Nodes) + b] += left[a] * (factor * right[b]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(T factor, T first, T second, T third, T* row)
    {
        row[0] = T.MultiplyAdd(factor, first, row[0]);
        row[1] = T.MultiplyAdd(factor, second, row[1]);
        row[2] = T.MultiplyAdd(factor, third, row[2]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Sum(T* atPoints)
    {
        T sum = atPoints[0];
        for (int q = 1; q < TElement.Points; q++)
        {
            sum += atPoints[q];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T SumOverNodes(T sum, T* shape, T* differences)
    {
        for (int node = 1; node < TElement.Nodes; node++)
        {
            sum = T.MultiplyAdd(shape[node], differences[node], sum);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Gather(double* slots, int* slotOf)
    {
        for (T* next = coefficients.Start, end = next + (components * TElement.Nodes); next < end; )
        {
            T first = *next++ = T.Gather(slots, slotOf);
            slotOf += T.Count;
            for (int node = 1; node < TElement.Nodes; node++, slotOf += T.Count)
            {
                *next++ = T.Gather(slots, slotOf) - first;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Map(T* geometry)
    {
        T* weights = table.Weights;
        T* shares = referenceWeights.Start;
        for (int q = 0; q < TElement.Points; q++)
        {
            weights[q] = shares[q] * geometry[0];
        }

        nint perAxis = TElement.Points * TElement.Nodes;
        nint distinct = TElement.HasConstantSlopes ? TElement.Nodes : perAxis;
        T* reference = referenceSlopes.Start;
        T* slopes = shapes.Start + perAxis;
        for (int axis = 0; axis < TElement.Dimension; axis++, slopes += perAxis)
        {
            T* inverse = geometry + 1 + axis;
            for (nint k = 0; k < distinct; k++)
            {
                T slope = reference[k] * inverse[0];
                for (int along = 1; along < TElement.Dimension; along++)
                {
                    slope = T.MultiplyAdd(reference[(along * perAxis) + k], inverse[along * TElement.Dimension], slope);
                }

                slopes[k] = slope;
            }
        }
    }

    private void DescribeReferenceCell()
    {
        for (int q = 0; q < TElement.Points; q++)
        {
            referenceWeights.Start[q] = TElement.Weight(q);
            for (int node = 0; node < TElement.Nodes; node++)
            {
                shapes.Start[(q * TElement.Nodes) + node] = TElement.Shape(q, node);
                for (int axis = 0; axis < TElement.Dimension; axis++)
                {
                    int place = (((axis * TElement.Points) + q) * TElement.Nodes) + node;
                    referenceSlopes.Start[place] = TElement.Slope(q, node, axis);
                }
            }
        }
    }

    private Shape ShapeOf(Primitive primitive) =>
        new(shapes.Start + (primitive.Derivative * TElement.Points * TElement.Nodes), primitive.Derivative > 0);

    /// <summary>The shape functions, or their slopes along one axis. Those that are constant over a cell have one point.</summary>
    private readonly struct Shape(T* row, bool isSlope)
    {
        public readonly T* Row = row;
        public readonly bool IsSlope = isSlope;

        public bool IsConstant
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => TElement.HasConstantSlopes && IsSlope;
        }
    }

    private readonly struct Use(Shape shape, T* atPoints, T* atNodes)
    {
        public readonly Shape Shape = shape;
        public readonly T* AtPoints = atPoints;
        public readonly T* AtNodes = atNodes;
    }

    private readonly struct Product(Shape left, Shape right, T* atPoints, T* block)
    {
        public readonly Shape Left = left;
        public readonly Shape Right = right;
        public readonly T* AtPoints = atPoints;
        public readonly T* Block = block;
    }
}
