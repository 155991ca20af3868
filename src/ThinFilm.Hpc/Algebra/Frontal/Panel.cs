using System.Runtime.CompilerServices;

namespace ThinFilm.Hpc.Algebra.Frontal;

/// <summary>
/// The dense columns of L that belong to one front. Each is padded with zeros to whole vectors, and is zero from the start of
/// its diagonal's vector down to the diagonal itself, so that no loop has a remainder. What lies above that is never read.
/// </summary>
/// <param name="inversePivots">1/D.</param>
internal readonly unsafe struct Panel<T>(double* values, double* inversePivots, int rows, int columns)
    where T : unmanaged, ILanes<T>
{
    /// <summary>Columns are taken this many at a time; with two vectors of rows, that keeps the multipliers busy.</summary>
    public const int Block = 4;

    /// <summary>Between the starts of two columns.</summary>
    public int Stride { get; } = Padded(rows);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Padded(int rows) => (rows + T.Count - 1) & -T.Count;

    /// <summary>The room that a matrix needs while it is worked on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Room(int rows, int columns) => (long)Padded(rows) * ((columns + Block - 1) & -Block);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Column(int column) => values + ((nint)column * Stride);

    /// <summary>Turns the assembled columns into those of L. Returns the negative pivots, or null for one that is zero or not finite.</summary>
    /// <param name="work">Room for a block and one more number for each column. It is left as FormUpdate needs it.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int? Factor(double* work, bool stopsAtNegative)
    {
        int negatives = 0;
        double* packed = work + columns;
        for (int first = 0; first < columns; first += Block)
        {
            int top = TopOf(first);
            Pack(first, first, work, packed);
            AddProduct(values + top, Stride - top, packed, first, Column(first) + top, Stride, keeps: true);
            int end = Math.Min(first + Block, columns);
            for (int j = first; j < end; j++)
            {
                double pivot = work[j] = Column(j)[j];
                inversePivots[j] = 1 / pivot;
                if (!double.IsFinite(pivot) || !double.IsFinite(inversePivots[j]))
                {
                    return null;
                }

                if (pivot < 0 && ++negatives == 1 && stopsAtNegative)
                {
                    return 1;
                }

                Eliminate(j, top, end);
            }
        }

        return negatives;
    }

    /// <summary>Writes the lower triangle of −L D Lᵀ on the rows below the pivots, with padded columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FormUpdate(double* work, double* update)
    {
        int stride = Padded(rows - columns);
        double* packed = work + columns;
        for (int first = 0; first < rows - columns; first += Block)
        {
            int top = TopOf(first);
            Pack(columns + first, columns, work, packed);
            double* target = update + ((nint)first * stride) + top;
            AddProduct(values + columns + top, stride - top, packed, columns, target, stride, keeps: false);
        }
    }

    /// <summary>x ← L⁻¹ x, on a padded vector. A block's own triangle is solved first, so that x is passed over once for it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(double* x)
    {
        nint stride = Stride;
        int j = 0;
        for (; j + Block <= columns; j += Block)
        {
            double* a = Column(j);
            double* b = a + stride;
            double* c = b + stride;
            double* d = c + stride;
            double first = -x[j];
            double second = -x[j + 1] - (a[j + 1] * first);
            double third = -x[j + 2] - (a[j + 2] * first) - (b[j + 2] * second);
            double fourth = -x[j + 3] - (a[j + 3] * first) - (b[j + 3] * second) - (c[j + 3] * third);
            (T byA, T byB, T byC, T byD) = ((T)first, (T)second, (T)third, (T)fourth);
            for (nint i = TopOf(j); i < stride; i += T.Count)
            {
                T sum = T.MultiplyAdd(Load(b + i), byB, T.MultiplyAdd(Load(a + i), byA, Load(x + i)));
                Store(x + i, T.MultiplyAdd(Load(d + i), byD, T.MultiplyAdd(Load(c + i), byC, sum)));
            }
        }

        for (; j < columns; j++)
        {
            double* column = Column(j);
            T multiple = -x[j];
            for (nint i = TopOf(j); i < stride; i += T.Count)
            {
                Store(x + i, T.MultiplyAdd(Load(column + i), multiple, Load(x + i)));
            }
        }
    }

    /// <summary>Gives the pivots' part of x its final value, from that of the rows below.</summary>
    /// <param name="forward">The pivots' part of L⁻¹ x. In x itself they must start at zero.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(double* forward, double* x)
    {
        // From the bottom up, so that the values just written are needed last.
        nint stride = Stride;
        int j = columns - 1;
        for (; (j + 1) % Block != 0; j--)
        {
            double* column = Column(j);
            T sum = 0.0;
            for (nint i = stride - T.Count, top = TopOf(j); i >= top; i -= T.Count)
            {
                sum = T.MultiplyAdd(Load(column + i), Load(x + i), sum);
            }

            x[j] = (forward[j] * inversePivots[j]) - sum.Sum;
        }

        for (j -= Block - 1; j >= 0; j -= Block)
        {
            double* a = Column(j);
            double* b = a + stride;
            double* c = b + stride;
            double* d = c + stride;
            T ofA = 0.0,
                ofB = 0.0,
                ofC = 0.0,
                ofD = 0.0;
            for (nint i = stride - T.Count, top = TopOf(j); i >= top; i -= T.Count)
            {
                T known = Load(x + i);
                ofA = T.MultiplyAdd(Load(a + i), known, ofA);
                ofB = T.MultiplyAdd(Load(b + i), known, ofB);
                ofC = T.MultiplyAdd(Load(c + i), known, ofC);
                ofD = T.MultiplyAdd(Load(d + i), known, ofD);
            }

            double fourth = x[j + 3] = (forward[j + 3] * inversePivots[j + 3]) - ofD.Sum;
            double third = x[j + 2] = (forward[j + 2] * inversePivots[j + 2]) - ofC.Sum - (c[j + 3] * fourth);
            double second = x[j + 1] =
                (forward[j + 1] * inversePivots[j + 1]) - ofB.Sum - (b[j + 3] * fourth) - (b[j + 2] * third);
            x[j] =
                (forward[j] * inversePivots[j])
                - ofA.Sum
                - (a[j + 3] * fourth)
                - (a[j + 2] * third)
                - (a[j + 1] * second);
        }
    }

    /// <summary>The start of the vector in which the diagonal of a column's block begins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TopOf(int column) => column & -Block & -T.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Load(double* from) => Unsafe.ReadUnaligned<T>(from);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(double* to, T value) => Unsafe.WriteUnaligned(to, value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(double* to, T value, bool keeps) => Store(to, keeps ? Load(to) + value : value);

    /// <summary>Scales a column, and takes it from the later ones of its block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Eliminate(int j, int top, int end)
    {
        double* column = Column(j);
        for (int i = top; i <= j; i++)
        {
            column[i] = 0;
        }

        for (int later = j + 1; later < end; later++)
        {
            double* target = Column(later);
            T multiple = -column[later] * inversePivots[j];
            for (int i = top; i < Stride; i += T.Count)
            {
                Store(target + i, T.MultiplyAdd(Load(column + i), multiple, Load(target + i)));
            }
        }

        T inverse = inversePivots[j];
        for (int i = top; i < Stride; i += T.Count)
        {
            Store(column + i, Load(column + i) * inverse);
        }
    }

    /// <summary>Lays out a block of rows of −L D, over its first columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pack(int row, int depth, double* pivots, double* packed)
    {
        double* from = values + row;
        for (int k = 0; k < depth; k++, from += Stride, packed += Block)
        {
            double factor = -pivots[k];
            (packed[0], packed[1], packed[2], packed[3]) = (
                factor * from[0],
                factor * from[1],
                factor * from[2],
                factor * from[3]
            );
        }
    }

    /// <summary>Multiplies some rows of L by a packed block, into a block of columns.</summary>
    /// <param name="keeps">Whether to add to what is there.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddProduct(
        double* left,
        int height,
        double* packed,
        int depth,
        double* target,
        nint stride,
        bool keeps
    )
    {
        int i = 0;
        nint next = Stride;
        for (; i + (2 * T.Count) <= height; i += 2 * T.Count)
        {
            T a0 = 0.0,
                a1 = 0.0,
                a2 = 0.0,
                a3 = 0.0,
                b0 = 0.0,
                b1 = 0.0,
                b2 = 0.0,
                b3 = 0.0;
            for (
                double* from = left + i, by = packed, end = packed + (depth * Block);
                by < end;
                from += next, by += Block
            )
            {
                T upper = Load(from);
                T lower = Load(from + T.Count);
                T factor = by[0];
                a0 = T.MultiplyAdd(upper, factor, a0);
                b0 = T.MultiplyAdd(lower, factor, b0);
                factor = by[1];
                a1 = T.MultiplyAdd(upper, factor, a1);
                b1 = T.MultiplyAdd(lower, factor, b1);
                factor = by[2];
                a2 = T.MultiplyAdd(upper, factor, a2);
                b2 = T.MultiplyAdd(lower, factor, b2);
                factor = by[3];
                a3 = T.MultiplyAdd(upper, factor, a3);
                b3 = T.MultiplyAdd(lower, factor, b3);
            }

            PutRow(target + i, stride, a0, a1, a2, a3, keeps);
            PutRow(target + i + T.Count, stride, b0, b1, b2, b3, keeps);
        }

        if (i < height)
        {
            T a0 = 0.0,
                a1 = 0.0,
                a2 = 0.0,
                a3 = 0.0;
            for (
                double* from = left + i, by = packed, end = packed + (depth * Block);
                by < end;
                from += next, by += Block
            )
            {
                T only = Load(from);
                a0 = T.MultiplyAdd(only, by[0], a0);
                a1 = T.MultiplyAdd(only, by[1], a1);
                a2 = T.MultiplyAdd(only, by[2], a2);
                a3 = T.MultiplyAdd(only, by[3], a3);
            }

            PutRow(target + i, stride, a0, a1, a2, a3, keeps);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PutRow(double* to, nint stride, T first, T second, T third, T fourth, bool keeps)
    {
        Put(to, first, keeps);
        Put(to + stride, second, keeps);
        Put(to + (2 * stride), third, keeps);
        Put(to + (3 * stride), fourth, keeps);
    }
}
