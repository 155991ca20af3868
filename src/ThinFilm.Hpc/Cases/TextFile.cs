using System.Text;
using System.Text.Unicode;

namespace ThinFilm.Hpc.Cases;

/// <summary>The one place where users' text files are read, however their editor or spreadsheet saved them.</summary>
internal static class TextFile
{
    private const int WindowsWestern = 1252;

    public static byte[] ReadBytes(string path, int mostBytes)
    {
        try
        {
            using var file = Directory.Exists(path)
                ? throw new InputException($"{path}: is a directory, not a file")
                : File.OpenRead(path);

            // A pipe or a device has no length to ask for, so the limit is also applied while reading.
            using var bytes = new MemoryStream();
            byte[] block = new byte[1 << 16];
            for (int count; (count = file.Read(block)) > 0; )
            {
                bool fits = Math.Max(file.CanSeek ? file.Length : 0, bytes.Length + count) <= mostBytes;
                bytes.Write(
                    block,
                    0,
                    fits
                        ? count
                        : throw new InputException($"{path}: is larger than the limit of {mostBytes >> 20} MiB")
                );
            }

            return bytes.ToArray();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: no such file");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: cannot be read: {error.Message}");
        }
    }

    /// <summary>The text, with every line ending in \n.</summary>
    public static string Decode(byte[] bytes)
    {
        // Without a byte-order mark, UTF-16 shows in its zero bytes. Keys and numbers are ASCII, so a wrong guess of a
        // legacy code page can change only comments and names.
        var unmarked = bytes switch
        {
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(WindowsWestern)!,
        };
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader
            .ReadToEnd()
            .TrimStart('\uFEFF')
            .TrimEnd('\x1a')
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
    }
}
