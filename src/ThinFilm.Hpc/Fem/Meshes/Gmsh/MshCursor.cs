using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace ThinFilm.Hpc.Fem.Meshes.Gmsh;

/// <summary>Reads the values of an MSH file in turn, as text or binary, and never past its end.</summary>
internal sealed class MshCursor(string path, byte[] bytes)
{
    // Enough to recognise a word by, without filling the screen with a damaged file.
    private const int LongestQuote = 40;

    private int position;
    private bool isBigEndian;

    public bool IsBinary { get; private set; }

    /// <summary>The section being read, without its dollar sign.</summary>
    public string Section { get; set; } = "MeshFormat";

    private static ReadOnlySpan<byte> Blanks => " \t\r\n"u8;

    private ReadOnlySpan<byte> Rest => bytes.AsSpan(position);

    public static string Quote(string text)
    {
        string shown = string.Concat(text.Take(LongestQuote).Select(letter => char.IsControl(letter) ? '?' : letter));
        return text.Length > LongestQuote ? $"\"{shown}...\"" : $"\"{shown}\"";
    }

    public InputException Fault(string message) => new($"{path}: {message}");

    public InputException Damaged(string cause)
    {
        string place = IsBinary ? $"byte {position}" : $"line {bytes.AsSpan(0, position).Count((byte)'\n') + 1}";
        return Fault($"is damaged at {place}, in ${Section}: {cause}");
    }

    /// <summary>A binary file shows its byte order by the integer 1.</summary>
    public void StartBinary()
    {
        IsBinary = true;
        int one = Integer();
        isBigEndian = one != 1;
        if (isBigEndian && BinaryPrimitives.ReverseEndianness(one) != 1)
        {
            throw Damaged("it says that it is binary, but lacks the mark of its byte order; was it copied as text?");
        }
    }

    /// <summary>Moves to the next thing that is not blank, and tells whether there is one.</summary>
    public bool SkipBlanks()
    {
        int blanks = Rest.IndexOfAnyExcept(Blanks);
        position = blanks < 0 ? bytes.Length : position + blanks;
        return blanks >= 0;
    }

    /// <summary>Stops just after the line's end, where binary data may start with bytes that look blank.</summary>
    public string RestOfLine()
    {
        int end = Rest.IndexOf((byte)'\n');
        var line = Take(end < 0 ? Rest.Length : end + 1);
        return Encoding.UTF8.GetString(line).Trim();
    }

    public string Word() => Encoding.UTF8.GetString(NextWord());

    public int Integer()
    {
        if (!IsBinary)
        {
            return TextInteger();
        }

        var value = Take(sizeof(int));
        return isBigEndian ? BinaryPrimitives.ReadInt32BigEndian(value) : BinaryPrimitives.ReadInt32LittleEndian(value);
    }

    /// <summary>An integer that is text even in a binary file.</summary>
    public int TextInteger()
    {
        var word = NextWord();
        bool isNumber = int.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value);
        return isNumber ? value : throw Unexpected(word, "a whole number");
    }

    /// <summary>What the specification calls size_t.</summary>
    public ulong Size()
    {
        if (!IsBinary)
        {
            return TextSize();
        }

        var value = Take(sizeof(ulong));
        return isBigEndian
            ? BinaryPrimitives.ReadUInt64BigEndian(value)
            : BinaryPrimitives.ReadUInt64LittleEndian(value);
    }

    public double Real()
    {
        if (IsBinary)
        {
            var raw = Take(sizeof(double));
            return isBigEndian
                ? BinaryPrimitives.ReadDoubleBigEndian(raw)
                : BinaryPrimitives.ReadDoubleLittleEndian(raw);
        }

        var word = NextWord();
        bool isNumber = double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber ? value : throw Unexpected(word, "a number");
    }

    public void SkipReals(int count)
    {
        for (int k = 0; k < count; k++)
        {
            _ = Real();
        }
    }

    public int Count() => Bounded(Size());

    /// <summary>A count that is text even in a binary file.</summary>
    public int TextCount() => Bounded(TextSize());

    /// <summary>A count that is stored as an int.</summary>
    public int ShortCount() => Bounded(unchecked((uint)Integer()));

    /// <summary>The list grows as it is read, so that a false count reserves nothing.</summary>
    public List<int> Integers(int count)
    {
        var values = new List<int>();
        while (values.Count < count)
        {
            values.Add(Integer());
        }

        return values;
    }

    /// <summary>In text, a row with a value too many or too few would shift all that follow.</summary>
    public void EndRow()
    {
        if (IsBinary)
        {
            return;
        }

        int next = Rest.IndexOfAnyExcept(" \t\r"u8);
        if (next >= 0 && Rest[next] != '\n')
        {
            throw Damaged("this line or the one before it has the wrong number of values");
        }
    }

    public void EndSection()
    {
        string end = $"$End{Section}";
        string word = Word();
        if (word == end)
        {
            return;
        }

        throw end.StartsWith(word, StringComparison.Ordinal) && !SkipBlanks()
            ? CutShort()
            : Damaged($"{end} should follow the entries that were announced, but {Quote(word)} does");
    }

    /// <summary>Moves up to the section's closing line.</summary>
    public void SkipSection()
    {
        int length = Rest.IndexOf(Encoding.UTF8.GetBytes($"$End{Section}"));
        position += length >= 0 ? length : throw CutShort();
    }

    private ulong TextSize()
    {
        var word = NextWord();
        bool isNumber = ulong.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out ulong value);
        return isNumber ? value : throw Unexpected(word, "a whole number without a sign");
    }

    // Whatever is counted takes at least a byte.
    private int Bounded(ulong count)
    {
        if (count <= (ulong)Rest.Length)
        {
            return (int)count;
        }

        throw HasClosingLine() ? Damaged($"it announces {count} entries, more than the file can hold") : CutShort();
    }

    private ReadOnlySpan<byte> NextWord()
    {
        if (!SkipBlanks())
        {
            throw CutShort();
        }

        int length = Rest.IndexOfAny(Blanks);
        return Take(length < 0 ? Rest.Length : length);
    }

    private ReadOnlySpan<byte> Take(int length)
    {
        if (length > Rest.Length)
        {
            throw CutShort();
        }

        position += length;
        return bytes.AsSpan(position - length, length);
    }

    private InputException Unexpected(ReadOnlySpan<byte> word, string expected)
    {
        if (word.StartsWith("$End"u8))
        {
            return Damaged("the section ends before all the entries that it announces");
        }

        return Rest.IsEmpty ? CutShort() : Damaged($"{Quote(Encoding.UTF8.GetString(word))} should be {expected}");
    }

    private bool HasClosingLine() => Rest.IndexOf(Encoding.UTF8.GetBytes($"$End{Section}")) >= 0;

    private InputException CutShort() =>
        HasClosingLine()
            ? Damaged("the section ends before all the entries that it announces")
            : Fault($"is cut short: it has no $End{Section}");
}
