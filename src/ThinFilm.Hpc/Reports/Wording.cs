using System.Globalization;
using System.Text.Json.Nodes;

namespace ThinFilm.Hpc.Reports;

/// <summary>Numbers as they appear in sentences, tables and JSON.</summary>
internal static class Wording
{
    /// <summary>Empty for a value that does not exist.</summary>
    public static string Number(double? value, int digits = 6) =>
        value is not double number || double.IsNaN(number)
            ? ""
            : number.ToString(
                number != 0 && Math.Abs(number) is < 1e-3 or >= 1e6
                    ? $"0.{new string('#', digits - 1)}e+0"
                    : $"G{digits}",
                CultureInfo.InvariantCulture
            );

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>JSON has no NaN; a value that does not exist is null.</summary>
    public static JsonNode? Json(double? value) => value is double number && double.IsFinite(number) ? number : null;

    public static JsonArray Json(IEnumerable<double> values) => Json(values.Select(value => Json(value)));

    public static JsonArray Json(IEnumerable<JsonNode?> items) => [.. items];
}
