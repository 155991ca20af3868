using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ThinFilm.Hpc.Algebra;

/// <summary>One number for each of several elements, so that a kernel written once runs on hardware vectors or on scalars.</summary>
internal unsafe interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    double Sum { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T Sqrt(T a);

    /// <summary>Reads each lane from its own place.</summary>
    static abstract T Gather(double* values, int* places);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>Chooses lane by lane. What is not chosen need not be a number.</summary>
    static abstract T IfNegative(T test, T then, T otherwise);
}

internal static unsafe class Lanes
{
    /// <summary>Adds each lane to its own place. Places may repeat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo<T>(double* values, int* places, T* lanes)
        where T : unmanaged, ILanes<T>
    {
        // The compiler unrolls no loop of more than four turns.
        const int Unrolled = 4;
        for (int first = 0; first < T.Count; first += Unrolled)
        {
            for (int k = 0; k < (T.Count < Unrolled ? T.Count : Unrolled); k++)
            {
                values[places[first + k]] += ((double*)lanes)[first + k];
            }
        }
    }
}

internal readonly unsafe struct OneLane(double value) : ILanes<OneLane>
{
    private readonly double value = value;

    public static int Count => 1;

    public double Sum => value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator OneLane(double value) => new(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator +(OneLane a, OneLane b) => new(a.value + b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator -(OneLane a, OneLane b) => new(a.value - b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator *(OneLane a, OneLane b) => new(a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane operator /(OneLane a, OneLane b) => new(a.value / b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane MultiplyAdd(OneLane a, OneLane b, OneLane c) =>
        new(double.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Gather(double* values, int* places) => new(values[*places]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane Sqrt(OneLane a) => new(Math.Sqrt(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OneLane IfNegative(OneLane test, OneLane then, OneLane otherwise) =>
        test.value < 0 ? then : otherwise;
}

/// <summary>The platform's usual vector: AVX2 or NEON.</summary>
internal readonly unsafe struct VectorLanes(Vector<double> value) : ILanes<VectorLanes>
{
    private readonly Vector<double> value = value;

    public static int Count => Vector<double>.Count;

    public double Sum => Vector.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator VectorLanes(double value) => new(new Vector<double>(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes operator +(VectorLanes a, VectorLanes b) => new(a.value + b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes operator -(VectorLanes a, VectorLanes b) => new(a.value - b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes operator *(VectorLanes a, VectorLanes b) => new(a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes operator /(VectorLanes a, VectorLanes b) => new(a.value / b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes MultiplyAdd(VectorLanes a, VectorLanes b, VectorLanes c) =>
        new(Vector.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes Gather(double* values, int* places)
    {
        if (Count == Vector256<double>.Count)
        {
            return new(
                Vector256.Create(values[places[0]], values[places[1]], values[places[2]], values[places[3]]).AsVector()
            );
        }

        Vector<double> gathered = default;
        for (int lane = 0; lane < Count; lane++)
        {
            ((double*)&gathered)[lane] = values[places[lane]];
        }

        return new(gathered);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes Sqrt(VectorLanes a) => new(Vector.SquareRoot(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static VectorLanes IfNegative(VectorLanes test, VectorLanes then, VectorLanes otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(test.value, Vector<double>.Zero), then.value, otherwise.value));
}

/// <summary>AVX-512, which Vector does not use by default.</summary>
internal readonly unsafe struct WideLanes(Vector512<double> value) : ILanes<WideLanes>
{
    private readonly Vector512<double> value = value;

    public static int Count => Vector512<double>.Count;

    public double Sum => Vector512.Sum(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static implicit operator WideLanes(double value) => new(Vector512.Create(value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a.value + b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a.value - b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a.value * b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes operator /(WideLanes a, WideLanes b) => new(a.value / b.value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Gather(double* values, int* places) =>
        new(
            Vector512.Create(
                values[places[0]],
                values[places[1]],
                values[places[2]],
                values[places[3]],
                values[places[4]],
                values[places[5]],
                values[places[6]],
                values[places[7]]
            )
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes Sqrt(WideLanes a) => new(Vector512.Sqrt(a.value));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static WideLanes IfNegative(WideLanes test, WideLanes then, WideLanes otherwise) =>
        new(
            Vector512.ConditionalSelect(
                Vector512.LessThan(test.value, Vector512<double>.Zero),
                then.value,
                otherwise.value
            )
        );
}
