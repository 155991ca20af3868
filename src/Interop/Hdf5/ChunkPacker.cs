using System.Buffers.Binary;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ThinFilm.Interop.Hdf5;

/// <summary>
/// Shuffles and deflates a chunk of doubles into what HDF5's own filters read. Those spend most of their time on the last
/// digits of a field, which are noise; here such bytes go into the stream as they are (RFC 1950 and 1951).
/// </summary>
internal sealed class ChunkPacker : IDisposable
{
    private const int Samples = 256;

    /// <summary>Bytes that repeat an earlier one less often than this are taken for noise.</summary>
    private const int FewestRepeats = Samples / 8;

    /// <summary>The quickest level that fits its codes to the data.</summary>
    private static readonly ZLibCompressionOptions Quick = new() { CompressionLevel = 2 };

    private readonly MemoryStream packed = new();
    private byte[] shuffled = [];

    /// <summary>Valid until the next call.</summary>
    /// <param name="count">The values in a whole chunk. Zeros fill up one that has fewer.</param>
    public ReadOnlySpan<byte> Pack(ReadOnlySpan<double> values, int count, int rowLength)
    {
        shuffled = shuffled.Length >= count * sizeof(double) ? shuffled : new byte[count * sizeof(double)];
        var planes = shuffled.AsSpan(0, count * sizeof(double));
        planes.Clear();
        Shuffle(values, planes);
        int noisy = 0;
        while (noisy < sizeof(double) - 1 && IsNoise(planes.Slice(noisy * count, count), rowLength))
        {
            noisy++;
        }

        packed.SetLength(0);
        packed.Write([0x78, 0x01]);
        Store(planes[..(noisy * count)]);
        using (var deflate = new DeflateStream(packed, Quick, leaveOpen: true))
        {
            deflate.Write(planes[(noisy * count)..]);
        }

        Span<byte> checksum = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(checksum, Adler(planes));
        packed.Write(checksum);
        return packed.GetBuffer().AsSpan(0, (int)packed.Length);
    }

    public void Dispose() => packed.Dispose();

    /// <summary>The first byte of every value, then the second, and so on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Shuffle(ReadOnlySpan<double> values, Span<byte> planes)
    {
        nint count = planes.Length / sizeof(double);
        fixed (
            byte* from = MemoryMarshal.AsBytes(values),
                to = planes
        )
        {
            for (nint plane = 0; plane < sizeof(double); plane++)
            {
                for (
                    byte* next = to + (plane * count), end = next + values.Length, own = from + plane;
                    next < end;
                    own += sizeof(double)
                )
                {
                    *next++ = *own;
                }
            }
        }
    }

    /// <summary>A byte may repeat that of the value before, of the same component in a pair, or of the row before.</summary>
    private static bool IsNoise(ReadOnlySpan<byte> plane, int rowLength)
    {
        int repeats = 0;
        for (long sample = 1; sample <= Samples; sample++)
        {
            int i = (int)(sample * (plane.Length - 1) / Samples);
            bool repeatsNear = i >= 2 && (plane[i] == plane[i - 1] || plane[i] == plane[i - 2]);
            repeats += repeatsNear || (i >= rowLength && plane[i] == plane[i - rowLength]) ? 1 : 0;
        }

        return repeats < FewestRepeats;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static uint Adler(ReadOnlySpan<byte> bytes)
    {
        const int Modulus = 65521;
        const int LongestWithoutOverflow = 1 << 20;
        (ulong sum, ulong sumOfSums) = (1, 0);
        for (int first = 0; first < bytes.Length; first += LongestWithoutOverflow)
        {
            foreach (byte next in bytes.Slice(first, Math.Min(LongestWithoutOverflow, bytes.Length - first)))
            {
                sum += next;
                sumOfSums += sum;
            }

            (sum, sumOfSums) = (sum % Modulus, sumOfSums % Modulus);
        }

        return (uint)((sumOfSums << 16) | sum);
    }

    /// <summary>As blocks that are not compressed, and none of which is the last.</summary>
    private void Store(ReadOnlySpan<byte> bytes)
    {
        for (int first = 0; first < bytes.Length; first += ushort.MaxValue)
        {
            int size = Math.Min(ushort.MaxValue, bytes.Length - first);
            packed.Write([0, (byte)size, (byte)(size >> 8), (byte)~size, (byte)(~size >> 8)]);
            packed.Write(bytes.Slice(first, size));
        }
    }
}
