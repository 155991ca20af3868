using System.Runtime.CompilerServices;

namespace ThinFilm.Hpc.Algebra;

/// <summary>Working space that never moves, and starts on a cache line; a vector that straddles two takes twice as long.</summary>
internal sealed unsafe class AlignedLanes<T>
    where T : unmanaged, ILanes<T>
{
    private const int CacheLine = 64;

    private readonly T[] storage;

    public AlignedLanes(int length)
    {
        Length = length;
        storage = GC.AllocateArray<T>(length + (CacheLine / sizeof(T)), pinned: true);
        nuint address = (nuint)Unsafe.AsPointer(ref storage[0]);
        Start = (T*)((address + CacheLine - 1) / CacheLine * CacheLine);
    }

    public int Length { get; }

    /// <summary>Valid for as long as this object is reachable.</summary>
    public T* Start { get; }

    /// <summary>Clears so many from the start. For a few vectors, a call to memset costs more than the stores.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(int count)
    {
        for (T* next = Start, end = next + count; next < end; next++)
        {
            *next = 0.0;
        }
    }
}
