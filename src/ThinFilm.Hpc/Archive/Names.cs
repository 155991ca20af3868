using System.Text.Json;

namespace ThinFilm.Hpc.Archive;

/// <summary>How choices are spelt in files: SpuriousLocalization is spurious_localization.</summary>
internal static class Names
{
    public static string Of(Enum choice) => JsonNamingPolicy.SnakeCaseLower.ConvertName(choice.ToString());
}
