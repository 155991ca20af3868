using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Hpc.Archive;

/// <summary>
/// An append-only file of numbered frames, each as its length, its checksum and its bytes. An HDF5 file that is open when
/// its process is killed can lose or garble rows; a journal can only end in a torn frame, which its checksum gives away.
/// </summary>
internal sealed class Journal(string path) : IDisposable
{
    private const int HeaderBytes = 8;

    /// <summary>A kill loses nothing that was written. A machine that dies loses what was not yet forced to disk.</summary>
    private static readonly TimeSpan ForceInterval = TimeSpan.FromSeconds(5);

    private readonly FileStream file = new(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
    private readonly MemoryStream buffer = new();
    private readonly Stopwatch sinceForced = Stopwatch.StartNew();

    public long Bytes => file.Position;

    public static IEnumerable<(int Number, Frame Frame)> Read(string path)
    {
        using var stream = File.OpenRead(path);
        foreach (var frame in Read(stream))
        {
            yield return frame;
        }
    }

    /// <summary>The whole frames, up to the first that is torn.</summary>
    public static IEnumerable<(int Number, Frame Frame)> Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        long size = reader.BaseStream.Length;
        byte[] bytes = [];
        while (size - reader.BaseStream.Position >= HeaderBytes)
        {
            int length = reader.ReadInt32();
            uint checksum = reader.ReadUInt32();
            if (length <= 0 || length > size - reader.BaseStream.Position)
            {
                yield break;
            }

            bytes = bytes.Length >= length ? bytes : new byte[length];
            reader.BaseStream.ReadExactly(bytes, 0, length);
            if (Checksum(bytes.AsSpan(0, length)) != checksum)
            {
                yield break;
            }

            yield return Decode(bytes);
        }
    }

    public void Append(int number, Frame frame)
    {
        buffer.SetLength(HeaderBytes);
        buffer.Position = HeaderBytes;
        Encode(number, frame);
        var bytes = buffer.GetBuffer().AsSpan(0, (int)buffer.Length);
        MemoryMarshal.Write(bytes, bytes.Length - HeaderBytes);
        MemoryMarshal.Write(bytes[sizeof(int)..], Checksum(bytes[HeaderBytes..]));
        file.Write(bytes);
        if (sinceForced.Elapsed > ForceInterval)
        {
            file.Flush(flushToDisk: true);
            sinceForced.Restart();
        }
    }

    public void Dispose()
    {
        file.Dispose();
        buffer.Dispose();
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        uint crc = uint.MaxValue;
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            crc = BitOperations.Crc32C(crc, word);
        }

        foreach (byte rest in bytes[(bytes.Length & ~7)..])
        {
            crc = BitOperations.Crc32C(crc, rest);
        }

        return ~crc;
    }

    private static (int, Frame) Decode(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        int number = reader.ReadInt32();
        var frame = new Frame();
        for (int count = reader.ReadInt32(); count > 0; count--)
        {
            frame.Entries.Add(
                new Entry(
                    (EntryKind)reader.ReadByte(),
                    reader.ReadString(),
                    (StoredType)reader.ReadByte(),
                    ReadArray<int>(reader),
                    ReadArray<double>(reader),
                    reader.ReadString()
                )
            );
        }

        return (number, frame);
    }

    private static T[] ReadArray<T>(BinaryReader reader)
        where T : unmanaged
    {
        T[] values = reader.ReadInt32() is not 0 and int length ? GC.AllocateUninitializedArray<T>(length) : [];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private static void WriteArray<T>(BinaryWriter writer, T[] values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.BaseStream.Write(MemoryMarshal.AsBytes(values.AsSpan()));
    }

    private void Encode(int number, Frame frame)
    {
        using var writer = new BinaryWriter(buffer, Encoding.UTF8, leaveOpen: true);
        writer.Write(number);
        writer.Write(frame.Entries.Count);
        foreach (var entry in frame.Entries)
        {
            writer.Write((byte)entry.Kind);
            writer.Write(entry.Path);
            writer.Write((byte)entry.Type);
            WriteArray(writer, entry.RowShape);
            WriteArray(writer, entry.Numbers);
            writer.Write(entry.Text);
        }
    }
}
