using System.Buffers.Binary;
using ThinFilm.Hpc.Archive;
using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Tests.Numerics;

public class JournalTests
{
    private const int FirstNumber = 7;

    /// <summary>Every kind of entry. A short frame follows a long one, since both ends reuse their buffers.</summary>
    private static readonly Frame[] Frames =
    [
        new Frame().Set("format_version", 2).Set("name", "ℓ = 0.1 µm\n"),
        new Frame()
            .AddRow("fields/u", [-0.0, double.Epsilon, double.NegativeInfinity, Math.PI], components: 2)
            .Add("steps/cone", (double?)null)
            .Add("steps/proved", true)
            .Add("steps/verdict", "stable"),
        new Frame(),
        new Frame().Replace("cells", [0, 1, 2], 3, StoredType.Integer).Replace("names", ["left", ""]),
    ];

    [Test]
    public void FramesComeBackBitForBitWhileTheJournalIsStillOpen()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("journal", "what an earlier run left");
        using var journal = new Journal(path);
        AssertHoldsFirst(0, path, "at the start");
        for (int k = 0; k < Frames.Length; k++)
        {
            journal.Append(FirstNumber + k, Frames[k]);
            AssertHoldsFirst(k + 1, path, $"after frame {k}");
        }
    }

    [Test]
    public void AFrameIsItsLengthItsCrc32CAndItsBytes()
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("journal");
        using (var journal = new Journal(path))
        {
            journal.Append(7, new Frame().Add("ab", 1.0));
        }

        // Number, entries; then kind, path, type, an empty shape, one number, an empty text.
        byte[] body =
        [
            7,
            0,
            0,
            0,
            1,
            0,
            0,
            0,
            0,
            2,
            97,
            98,
            (byte)StoredType.Real,
            0,
            0,
            0,
            0,
            1,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0xF0,
            0x3F,
            0,
        ];
        byte[] file = File.ReadAllBytes(path);
        Assert.That(BinaryPrimitives.ReadInt32LittleEndian(file), Is.EqualTo(body.Length));
        Assert.That(BinaryPrimitives.ReadUInt32LittleEndian(file.AsSpan(4)), Is.EqualTo(Crc32C(body)));
        Assert.That(file[8..], Is.EqualTo(body));
    }

    // A machine that dies can leave a file at its full length, with zeros for what never reached the disk.
    [Test]
    public void ATailTornAtAnyByteLeavesTheWholeFramesBeforeIt([Values] bool filledWithZeros)
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("journal");
        (byte[] whole, long[] ends) = WriteAll(path);
        for (int cut = 0; cut <= whole.Length; cut++)
        {
            byte[] torn = [.. whole[..cut], .. new byte[filledWithZeros ? whole.Length + 16 - cut : 0]];
            int intact = whole.AsSpan().CommonPrefixLength(torn);
            Overwrite(path, torn);
            AssertHoldsFirst(ends.Count(end => end <= intact), path, $"cut at {cut}");
        }
    }

    [Test]
    public void AChangeToAnyByteEndsTheJournalBeforeItsFrame([Values(0x01, 0x80, 0xFF)] int flippedBits)
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("journal");
        (byte[] whole, long[] ends) = WriteAll(path);
        for (int at = 0; at < whole.Length; at++)
        {
            byte[] changed = [.. whole];
            changed[at] ^= (byte)flippedBits;
            Overwrite(path, changed);
            AssertHoldsFirst(ends.Count(end => end <= at), path, $"byte {at}");
        }
    }

    private static (byte[] Bytes, long[] FrameEnds) WriteAll(string path)
    {
        using var journal = new Journal(path);
        long[] ends = new long[Frames.Length];
        for (int k = 0; k < Frames.Length; k++)
        {
            journal.Append(FirstNumber + k, Frames[k]);
            ends[k] = new FileInfo(path).Length;
        }

        return (File.ReadAllBytes(path), ends);
    }

    // Some file systems force a file to disk when it is emptied and written again, which is slow.
    private static void Overwrite(string path, byte[] bytes)
    {
        File.Delete(path);
        File.WriteAllBytes(path, bytes);
    }

    private static void AssertHoldsFirst(int count, string path, string where) =>
        Assert.That(
            Journal.Read(path).Select(read => Describe(read.Number, read.Frame)).ToArray(),
            Is.EqualTo(Frames.Take(count).Select((frame, k) => Describe(FirstNumber + k, frame)).ToArray()),
            where
        );

    private static string Describe(int number, Frame frame) =>
        $"{number}: {string.Join("; ", frame.Entries.Select(Describe))}";

    private static string Describe(Entry entry)
    {
        string shape = string.Join(',', entry.RowShape);
        string bits = string.Join(',', entry.Numbers.Select(BitConverter.DoubleToInt64Bits));
        return $"{entry.Kind} {entry.Path} {entry.Type} [{shape}] [{bits}] {entry.Text}";
    }

    /// <summary>Castagnoli's checksum by its definition, a bit at a time.</summary>
    private static uint Crc32C(byte[] bytes)
    {
        const uint Polynomial = 0x82F63B78;
        uint crc = uint.MaxValue;
        foreach (byte next in bytes)
        {
            crc ^= next;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * Polynomial);
            }
        }

        return ~crc;
    }
}
