using System.Runtime.CompilerServices;

namespace ThinFilm.Hpc.Algebra.Frontal;

/// <summary>
/// A multifrontal LDLᵀ (Duff and Reid, 1983) whose fronts shrink to the unknowns that are free. Most of a plane's damage is
/// held, and a library can leave it out only by a new analysis, which costs more than the factorisation.
/// </summary>
internal sealed unsafe class FrontalFactor<T> : IPartialFactor
    where T : unmanaged, ILanes<T>
{
    private readonly Front[] fronts;
    private readonly int kept;

    /// <summary>For each unknown, the entries of its row whose columns are eliminated after it, and then its diagonal.</summary>
    private readonly int[] laterStart;
    private readonly (int Entry, int Column)[] later;

    // Of the last factorisation: the free unknowns of each front, and its columns of L.
    private readonly Shape[] shapes;
    private readonly int[] members;
    private readonly AlignedLanes<T> lower;
    private readonly AlignedLanes<T> inversePivots;
    private readonly bool[] wasFree;

    /// <summary>L⁻¹ b, in the order of elimination.</summary>
    private readonly double[] forwarded;

    /// <summary>The updates that await their parents. Depths take turns, so a parent's is formed beside its children's.</summary>
    private readonly AlignedLanes<T>[] stacks;
    private readonly Stack<(int Front, long Start)> waiting = new();
    private readonly AlignedLanes<T> work;

    /// <summary>For each unknown of the front in hand, its row there.</summary>
    private readonly int[] rowOf;
    private readonly ChildUpdate<T> firstChild;
    private readonly ChildUpdate<T> secondChild;

    /// <param name="coordinates">Of each unknown, one array an axis.</param>
    /// <param name="kept">So many last unknowns are not eliminated. Their rows are not read.</param>
    public FrontalFactor(SparsityPattern pattern, double[][] coordinates, int kept = 0)
    {
        this.kept = kept;
        int count = pattern.Layout.Owned;
        fronts = Dissection.Of(pattern, coordinates, kept);
        (laterStart, later) = ListLaterEntries(pattern, fronts);
        int widest = fronts.Max(front => front.Unknowns.Length);
        shapes = new Shape[fronts.Length];
        members = new int[fronts.Sum(front => front.Unknowns.Length)];
        lower = Allocate(fronts.Sum(front => Panel<T>.Room(front.Unknowns.Length, front.Pivots)));
        inversePivots = Allocate(count);
        stacks = Array.ConvertAll(StackSizes(fronts), Allocate);
        work = Allocate((Panel<T>.Block + 1L) * widest);
        (rowOf, wasFree, forwarded) = (new int[count], new bool[count], new double[count]);
        (firstChild, secondChild) = (new(widest), new(widest));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? Compute(in MatrixSum matrix, ReadOnlySpan<bool> free, bool stopsAtNegative)
    {
        free.CopyTo(wasFree);
        waiting.Clear();
        Span<long> tops = [0, 0];
        Shape last = default;
        int negatives = 0;
        for (int index = 0; index < fronts.Length; index++)
        {
            var front = fronts[index];
            var shape = last = shapes[index] = Shrink(front, last);
            var panel = PanelOf(shape);
            Assemble(matrix, shape, panel);
            (int Front, long Start) second = front.Children > 1 ? waiting.Pop() : (-1, 0);
            (int Front, long Start) first = front.Children > 0 ? waiting.Pop() : (-1, 0);
            (int own, int ofChildren) = (front.Depth % 2, 1 - (front.Depth % 2));
            double* children = (double*)stacks[ofChildren].Start;
            Aim(firstChild, first.Front, children + first.Start, shape);
            Aim(secondChild, second.Front, children + second.Start, shape);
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

            double* update = (double*)stacks[own].Start + tops[own];
            panel.FormUpdate((double*)work.Start, update);
            firstChild.AddToBorder(update);
            secondChild.AddToBorder(update);
            tops[ofChildren] = front.Children > 0 ? first.Start : tops[ofChildren];
            waiting.Push((index, tops[own]));
            tops[own] += Panel<T>.Room(shape.Border, shape.Border);
        }

        return negatives;
    }

    public void Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        right[..wasFree.Length].CopyTo(solution);
        Forward(solution);
        Backward(solution);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(Span<double> vector)
    {
        double* local = (double*)work.Start;
        fixed (
            double* x = vector[..wasFree.Length],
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(Span<double> vector)
    {
        vector[..(wasFree.Length - kept)].Clear();
        double* local = (double*)work.Start;
        fixed (
            double* x = vector[..wasFree.Length],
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

    public void AddComplement(ReadOnlySpan<int> places, Span<double> target, int size)
    {
        var root = shapes[^1];
        var unknowns = members.AsSpan(root.FirstMember + root.Pivots, root.Border);
        int first = wasFree.Length - kept;
        double* column = (double*)stacks[0].Start;
        for (int j = 0; j < unknowns.Length; j++, column += Panel<T>.Padded(unknowns.Length))
        {
            var to = target.Slice(places[unknowns[j] - first] * size, size);
            for (int i = j; i < unknowns.Length; i++)
            {
                to[places[unknowns[i] - first]] += column[i];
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

    private static (int[] Start, (int, int)[] Entries) ListLaterEntries(SparsityPattern pattern, Front[] fronts)
    {
        int[] place = new int[pattern.Layout.Owned];
        Array.Fill(place, int.MaxValue);
        int next = 0;
        foreach (var front in fronts)
        {
            foreach (int unknown in front.Unknowns.AsSpan(0, front.Pivots))
            {
                place[unknown] = next++;
            }
        }

        int[] start = new int[place.Length + 1];
        var entries = new List<(int, int)>((pattern.Entries + place.Length) / 2);
        for (int row = 0; row < place.Length; start[++row] = entries.Count)
        {
            for (int k = pattern.RowStart[row]; k < pattern.RowStart[row + 1]; k++)
            {
                if (place[pattern.Columns[k]] > place[row])
                {
                    entries.Add((k, pattern.Columns[k]));
                }
            }

            entries.Add((pattern.Diagonal[row], row));
        }

        return (start, [.. entries]);
    }

    private static long[] StackSizes(Front[] fronts)
    {
        (long[] tops, long[] sizes) = (new long[2], new long[2]);
        var waiting = new Stack<long>();
        foreach (var front in fronts)
        {
            for (int child = 0; child < front.Children; child++)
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
    private Shape Shrink(Front front, in Shape before)
    {
        int first = before.FirstMember + before.Rows;
        (int rows, int pivots) = (0, 0);
        (int[] unknowns, int[] rowIn, bool[] free) = (front.Unknowns, rowOf, wasFree);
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
                var entries = later.AsSpan(laterStart[unknown]..laterStart[unknown + 1]);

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

    /// <summary>Tells a child's update where its rows fall in the parent.</summary>
    /// <param name="child">−1 for none.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Aim(ChildUpdate<T> update, int child, double* values, in Shape parent)
    {
        var shape = child < 0 ? default : shapes[child];
        update.Aim(
            values,
            members.AsSpan(shape.FirstMember + shape.Pivots, shape.Border),
            rowOf,
            parent.Rows,
            parent.Pivots
        );
    }

    /// <summary>A front without its held unknowns, and where its parts are kept.</summary>
    private readonly record struct Shape(int FirstMember, int FirstPivot, long FirstValue, int Rows, int Pivots)
    {
        public int Border => Rows - Pivots;
    }
}
