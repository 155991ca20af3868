using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace ThinFilm.Hpc.Algebra.Frontal;

/// <summary>Adds a front's update to its parent, on some of whose rows it lies, in the same order.</summary>
/// <param name="widest">The most rows that any front has.</param>
internal sealed unsafe class ChildUpdate<T>(int widest)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The parent's row for each of its own.</summary>
    private readonly int[] rows = new int[widest];
    private readonly Piece[] pieces = new Piece[widest + 1];

    /// <summary>The first piece that reaches each of its own rows.</summary>
    private readonly int[] pieceOf = new int[widest];
    private double* values;
    private int size;
    private int onPivots;
    private int parentRows;
    private int parentPivots;

    /// <summary>Takes up an update, which may be empty.</summary>
    /// <param name="rowOf">The parent's row for each unknown.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Aim(in Update update, int[] rowOf, int ofParent, int pivotsOfParent)
    {
        ReadOnlySpan<int> unknowns = update.Unknowns;
        values = update.Values;
        (size, parentRows, parentPivots) = (unknowns.Length, ofParent, pivotsOfParent);
        int count = 0;
        for (int k = 0; k < unknowns.Length; k++)
        {
            int row = rows[k] = rowOf[unknowns[k]];
            count += row < pivotsOfParent ? 1 : 0;
        }

        onPivots = count;
    }

    /// <summary>Adds the columns that fall on the parent's pivots to its panel.</summary>
    public void AddToPivots(double* panel) => Add(panel, 0, onPivots, offset: 0);

    /// <summary>Adds the other columns to the parent's own update.</summary>
    public void AddToBorder(double* update) => Add(update, onPivots, size, parentPivots);

    /// <param name="offset">The parent's row at which the target starts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(double* target, int firstColumn, int endColumn, int offset)
    {
        if (firstColumn == endColumn)
        {
            return;
        }

        if (Avx512F.IsSupported && T.Count == Vector512<double>.Count)
        {
            AddByVectors(target, firstColumn, endColumn, offset);
            return;
        }

        nint stride = Panel<T>.Padded(parentRows - offset);
        fixed (int* row = rows)
        {
            for (nint j = firstColumn, end = size; j < endColumn; j++)
            {
                double* from = values + (j * Panel<T>.Padded(size));
                double* to = target + ((row[j] - offset) * stride) - offset;
                for (nint i = j; i < end; i++)
                {
                    to[row[i]] += from[i];
                }
            }
        }
    }

    /// <summary>AVX-512 spreads consecutive values over chosen lanes in one load. Some above the diagonal come along, and are never read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddByVectors(double* target, int firstColumn, int endColumn, int offset)
    {
        nint stride = Panel<T>.Padded(parentRows - offset);
        nint ownStride = Panel<T>.Padded(size);
        var laneBits = Vector512.Create(1L, 2, 4, 8, 16, 32, 64, 128);
        fixed (Piece* all = pieces)
        fixed (
            int* row = rows,
                start = pieceOf
        )
        {
            Piece* end = all + Cut(all, firstColumn, offset);
            for (nint j = firstColumn; j < endColumn; j++)
            {
                double* from = values + (j * ownStride);
                double* to = target + ((row[j] - offset) * stride);
                for (Piece* piece = all + start[j]; piece < end; piece++)
                {
                    var chosen = ~Vector512.Equals(Vector512.Create(piece->Lanes) & laneBits, Vector512<long>.Zero);
                    var spread = Avx512F.Expand(
                        Vector512<double>.Zero,
                        chosen.AsDouble(),
                        Vector512.Load(from + piece->From)
                    );
                    (Vector512.Load(to + piece->To) + spread).Store(to + piece->To);
                }
            }
        }
    }

    /// <summary>Groups its rows, from one on, by the target's vector that they fall in. Returns the number of pieces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Cut(Piece* all, int first, int offset)
    {
        int count = 0;
        for (int k = first; k < size; count++)
        {
            int top = (rows[k] - offset) & -T.Count;
            var piece = new Piece(k, top, 0);
            for (; k < size && rows[k] - offset - top < T.Count; k++)
            {
                piece.Lanes |= 1L << (rows[k] - offset - top);
                pieceOf[k] = count;
            }

            all[count] = piece;
        }

        return count;
    }

    /// <summary>Consecutive rows that fall in one vector of the target.</summary>
    /// <param name="Lanes">A bit for each lane that gets one.</param>
    private record struct Piece(int From, int To, long Lanes);
}
