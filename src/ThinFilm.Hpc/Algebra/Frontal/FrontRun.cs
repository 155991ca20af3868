using System.Runtime.CompilerServices;

namespace ThinFilm.Hpc.Algebra.Frontal;

/// <summary>What a front passes on: the lower triangle, with padded columns, on the free unknowns of its border.</summary>
internal readonly unsafe struct Update(ArraySegment<int> unknowns, double* values)
{
    public readonly ArraySegment<int> Unknowns = unknowns;
    public readonly double* Values = values;
}

/// <summary>Fronts that are eliminated one after another, each after its children, with their part of the factors. They shrink to the unknowns that are free.</summary>
internal sealed unsafe class FrontRun<T>
    where T : unmanaged, ILanes<T>
{
    private readonly Front[] fronts;
    private readonly LaterEntries later;

    // Of the last factorisation: the free unknowns of each front, and its columns of L.
    private readonly Shape[] shapes;
    private readonly int[] members;
    private readonly AlignedLanes<T> lower;
    private readonly AlignedLanes<T> inversePivots;

    /// <summary>L⁻¹ b, in the order of elimination.</summary>
    private readonly double[] forwarded;

    /// <summary>The updates that await their parents. Depths take turns, so a parent's is formed beside its children's.</summary>
    private readonly AlignedLanes<T>[] stacks;
    private readonly Stack<Update> waiting = new();
    private readonly AlignedLanes<T> work;

    /// <summary>For each unknown of the front in hand, its row there.</summary>
    private readonly int[] rowOf;
    private readonly ChildUpdate<T> firstChild;
    private readonly ChildUpdate<T> secondChild;

    /// <param name="unknowns">Of the whole matrix.</param>
    public FrontRun(Front[] fronts, LaterEntries later, int unknowns)
    {
        (this.fronts, this.later) = (fronts, later);
        int widest = fronts.Max(front => front.Unknowns.Length);
        int pivots = fronts.Sum(front => front.Pivots);
        shapes = new Shape[fronts.Length];
        members = new int[fronts.Sum(front => front.Unknowns.Length)];
        lower = Allocate(fronts.Sum(front => Panel<T>.Room(front.Unknowns.Length, front.Pivots)));
        inversePivots = Allocate(pivots);
        stacks = Array.ConvertAll(StackSizes(fronts), Allocate);
        work = Allocate((Panel<T>.Block + 1L) * widest);
        (rowOf, forwarded) = (new int[unknowns], new double[pivots]);
        (firstChild, secondChild) = (new(widest), new(widest));
    }

    /// <summary>That of the last front, once all are eliminated.</summary>
    public Update Result => waiting.Peek();

    /// <summary>The free unknowns of the last front.</summary>
    public ReadOnlySpan<int> LastUnknowns => members.AsSpan(shapes[^1].FirstMember, shapes[^1].Rows);

    /// <summary>As IPivotlessFactor.Compute.</summary>
    /// <param name="earlier">The runs that end in the children of its first front.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? Compute(in MatrixSum matrix, bool[] free, bool stopsAtNegative, ReadOnlySpan<FrontRun<T>> earlier)
    {
        waiting.Clear();
        foreach (var run in earlier)
        {
            waiting.Push(run.Result);
        }

        double** tops = stackalloc double*[] { (double*)stacks[0].Start, (double*)stacks[1].Start };
        Shape last = default;
        int negatives = 0;
        for (int index = 0; index < fronts.Length; index++)
        {
            var front = fronts[index];
            var shape = last = shapes[index] = Shrink(front, free, last);
            var panel = PanelOf(shape);
            Assemble(matrix, shape, panel);
            var second = front.Children > 1 ? waiting.Pop() : default;
            var first = front.Children > 0 ? waiting.Pop() : default;
            firstChild.Aim(first, rowOf, shape.Rows, shape.Pivots);
            secondChild.Aim(second, rowOf, shape.Rows, shape.Pivots);
            firstChild.AddToPivots(panel.Column(0));
            secondChild.AddToPivots(panel.Column(0));
            if (panel.Factor((double*)work.Start, stopsAtNegative) is not int found)
            {
                return null;
            }

            negatives += found;
            if (negatives > 0 && stopsAtNegative)
            {
                return 1;
            }

            (int own, int ofChildren) = (front.Depth % 2, 1 - (front.Depth % 2));
            double* update = tops[own];
            panel.FormUpdate((double*)work.Start, update);
            firstChild.AddToBorder(update);
            secondChild.AddToBorder(update);
            waiting.Push(new Update(new(members, shape.FirstMember + shape.Pivots, shape.Border), update));
            tops[ofChildren] = front.Children > 0 ? first.Values : tops[ofChildren];
            tops[own] += Panel<T>.Room(shape.Border, shape.Border);
        }

        return negatives;
    }

    /// <summary>Keeps L⁻¹ b on its pivots, and takes their part from the later unknowns of b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(double[] vector)
    {
        double* local = (double*)work.Start;
        fixed (
            double* x = vector,
                forward = forwarded
        )
        fixed (int* all = members)
        {
            foreach (ref readonly var shape in shapes.AsSpan())
            {
                int* unknowns = all + shape.FirstMember;
                Gather(x, unknowns, shape.Rows, local);
                PanelOf(shape).Forward(local);
                for (nint k = 0; k < shape.Pivots; k++)
                {
                    forward[shape.FirstPivot + k] = local[k];
                }

                Scatter(local + shape.Pivots, unknowns + shape.Pivots, shape.Border, x);
            }
        }
    }

    /// <summary>Solves for its pivots, which must start at zero, from the later unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(double[] vector)
    {
        double* local = (double*)work.Start;
        fixed (
            double* x = vector,
                forward = forwarded
        )
        fixed (int* all = members)
        {
            for (int index = shapes.Length - 1; index >= 0; index--)
            {
                ref readonly var shape = ref shapes[index];
                Gather(x, all + shape.FirstMember, shape.Rows, local);
                PanelOf(shape).Backward(forward + shape.FirstPivot, local);
                Scatter(local, all + shape.FirstMember, shape.Pivots, x);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather(double* x, int* unknowns, int count, double* local)
    {
        nint k = 0;
        for (; k + T.Count <= count; k += T.Count)
        {
            *(T*)(local + k) = T.Gather(x, unknowns + k);
        }

        *(T*)(local + k) = 0.0;
        for (; k < count; k++)
        {
            local[k] = x[unknowns[k]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(double* local, int* unknowns, int count, double* x)
    {
        for (nint k = 0; k < count; k++)
        {
            x[unknowns[k]] = local[k];
        }
    }

    // A panel's loops read up to a vector past its last column.
    private static AlignedLanes<T> Allocate(long numbers) => new(checked((int)((numbers / T.Count) + 3)));

    private static long[] StackSizes(Front[] fronts)
    {
        (long[] tops, long[] sizes) = (new long[2], new long[2]);
        var waiting = new Stack<long>();
        foreach (var front in fronts)
        {
            for (int child = 0; child < front.Children && waiting.Count > 0; child++)
            {
                tops[1 - (front.Depth % 2)] -= waiting.Pop();
            }

            int border = front.Unknowns.Length - front.Pivots;
            waiting.Push(Panel<T>.Room(border, border));
            tops[front.Depth % 2] += waiting.Peek();
            sizes[front.Depth % 2] = Math.Max(sizes[front.Depth % 2], tops[front.Depth % 2]);
        }

        return sizes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Panel<T> PanelOf(in Shape shape) =>
        new(
            (double*)lower.Start + shape.FirstValue,
            (double*)inversePivots.Start + shape.FirstPivot,
            shape.Rows,
            shape.Pivots
        );

    /// <summary>Lists a front's free unknowns, and lays it out after the one before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Shape Shrink(Front front, bool[] free, in Shape before)
    {
        int first = before.FirstMember + before.Rows;
        (int rows, int pivots) = (0, 0);
        (int[] unknowns, int[] rowIn) = (front.Unknowns, rowOf);
        var listed = members.AsSpan(first);
        for (int k = 0; k < unknowns.Length; k++)
        {
            int unknown = unknowns[k];
            listed[rows] = unknown;

            // Without a branch, which would often be guessed wrongly. A held unknown gets row 0.
            int isFree = Unsafe.BitCast<bool, byte>(free[unknown]);
            rowIn[unknown] = rows * isFree;
            rows += isFree;
            pivots = k < front.Pivots ? rows : pivots;
        }

        long firstValue = before.FirstValue + ((long)Panel<T>.Padded(before.Rows) * before.Pivots);
        return new Shape(first, before.FirstPivot + before.Pivots, firstValue, rows, pivots);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assemble(in MatrixSum matrix, in Shape shape, in Panel<T> panel)
    {
        new Span<double>(panel.Column(0), (int)Panel<T>.Room(shape.Rows, shape.Pivots)).Clear();
        double shift = matrix.Shift;
        fixed (
            double* values = matrix.Matrix.Values,
                mass = (matrix.Mass ?? matrix.Matrix).Values
        )
        fixed (int* rows = rowOf)
        {
            for (int j = 0; j < shape.Pivots; j++)
            {
                int unknown = members[shape.FirstMember + j];
                double* column = panel.Column(j);
                var entries = later[unknown];

                // The entries of held unknowns fall on row 0, which is above the diagonal or is overwritten by it.
                if (shift == 0)
                {
                    foreach (ref readonly var place in entries)
                    {
                        column[rows[place.Column]] = values[place.Entry];
                    }
                }
                else
                {
                    foreach (ref readonly var place in entries)
                    {
                        column[rows[place.Column]] = values[place.Entry] - (shift * mass[place.Entry]);
                    }
                }

                column[j] += matrix.Diagonal?[unknown] ?? 0;
            }
        }
    }

    /// <summary>A front without its held unknowns, and where its parts are kept.</summary>
    private readonly record struct Shape(int FirstMember, int FirstPivot, long FirstValue, int Rows, int Pivots)
    {
        public int Border => Rows - Pivots;
    }
}
