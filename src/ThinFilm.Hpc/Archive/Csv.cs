using System.Globalization;
using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Hpc.Archive;

/// <summary>The cells of the CSV files that the product writes.</summary>
internal static class Csv
{
    /// <summary>In the shortest form that reads back exactly; empty for NaN.</summary>
    public static string Cell(double value, StoredType type = StoredType.Real) =>
        type == StoredType.Flag ? (value != 0 ? "true" : "false")
        : double.IsNaN(value) ? ""
        : double.IsInfinity(value) ? (value > 0 ? "inf" : "-inf")
        : value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Quoted where need be. A text that a spreadsheet would run as a formula gets an apostrophe in front.</summary>
    public static string Cell(string text)
    {
        string inert =
            text.TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..] ? $"'{text}" : text;
        return inert.Any(",;\t\"\n\r".Contains)
            ? $"\"{inert.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : inert;
    }

    public static string Line(IEnumerable<string> cells) => string.Join(',', cells) + "\n";
}
