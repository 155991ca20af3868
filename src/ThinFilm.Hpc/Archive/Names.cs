using System.Text.Json;

namespace ThinFilm.Hpc.Archive;

/// <summary>Names for use in files.</summary>
internal static class Names
{
    /// <summary>SpuriousLocalization is spurious_localization.</summary>
    public static string Of(Enum choice) => JsonNamingPolicy.SnakeCaseLower.ConvertName(choice.ToString());

    /// <summary>Sixteen hexadecimal digits that tell texts apart (64-bit FNV-1a).</summary>
    public static string Fingerprint(string text) => Fingerprint(System.Text.Encoding.UTF8.GetBytes(text));

    public static string Fingerprint(ReadOnlySpan<byte> bytes)
    {
        ulong hash = 0xCBF29CE484222325;
        foreach (byte next in bytes)
        {
            hash = (hash ^ next) * 0x100000001B3;
        }

        return $"{hash:x16}";
    }
}
