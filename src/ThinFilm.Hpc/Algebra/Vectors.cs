using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ThinFilm.Hpc.Algebra;

/// <summary>Loops over one rank's part of a vector.</summary>
internal static class Vectors
{
    /// <summary>For each lane, the bit at which its flag stands among eight.</summary>
    private static ReadOnlySpan<long> ByteOfLane =>
        [1L, 1L << 8, 1L << 16, 1L << 24, 1L << 32, 1L << 40, 1L << 48, 1L << 56];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        var wideA = MemoryMarshal.Cast<double, Vector<double>>(a);
        var wideB = MemoryMarshal.Cast<double, Vector<double>>(b);
        var sums = Vector<double>.Zero;
        for (int i = 0; i < wideA.Length; i++)
        {
            sums += wideA[i] * wideB[i];
        }

        double sum = Vector.Sum(sums);
        for (int i = wideA.Length * Vector<double>.Count; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>result = a + factor b. The result may be either operand.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(ReadOnlySpan<double> a, double factor, ReadOnlySpan<double> b, Span<double> result)
    {
        var wideA = MemoryMarshal.Cast<double, Vector<double>>(a);
        var wideB = MemoryMarshal.Cast<double, Vector<double>>(b);
        var wideResult = MemoryMarshal.Cast<double, Vector<double>>(result);
        for (int i = 0; i < wideA.Length; i++)
        {
            wideResult[i] = wideA[i] + (factor * wideB[i]);
        }

        for (int i = wideA.Length * Vector<double>.Count; i < a.Length; i++)
        {
            result[i] = a[i] + (factor * b[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> values, double factor)
    {
        var wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (ref var some in wide)
        {
            some *= factor;
        }

        foreach (ref double value in values[(wide.Length * Vector<double>.Count)..])
        {
            value *= factor;
        }
    }

    /// <summary>The first index at which two vectors differ most.</summary>
    public static int FarthestApart(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        (int index, double largest) = (0, 0);
        for (int i = 0; i < a.Length; i++)
        {
            if (Math.Abs(a[i] - b[i]) > largest)
            {
                (index, largest) = (i, Math.Abs(a[i] - b[i]));
            }
        }

        return index;
    }

    /// <summary>The entries that fill whole vectors. A loop over them does the rest one by one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<double>> Wide(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>The flags of one of those vectors, as a mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> Mask(ReadOnlySpan<bool> flags, int vector)
    {
        var bytes = MemoryMarshal.AsBytes(flags);
        long packed =
            Vector<long>.Count == sizeof(short) ? MemoryMarshal.Cast<byte, short>(bytes)[vector]
            : Vector<long>.Count == sizeof(int) ? MemoryMarshal.Cast<byte, int>(bytes)[vector]
            : MemoryMarshal.Cast<byte, long>(bytes)[vector];
        return Vector.GreaterThan(new Vector<long>(packed) & Vector.LoadUnsafe(in ByteOfLane[0]), Vector<long>.Zero);
    }

    /// <summary>The largest lane; NaN if any is.</summary>
    public static double Max(Vector<double> some)
    {
        double largest = some[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, some[lane]);
        }

        return largest;
    }
}
