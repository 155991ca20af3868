using System.Text.RegularExpressions;

namespace ThinFilm.Hpc.Cases.Tables;

/// <summary>Whether 1.250 and 1,250 hold decimal marks, judged by the numbers of a file that leave no doubt.</summary>
internal sealed partial class DecimalMarks
{
    private readonly HashSet<char> shown = [];
    private readonly bool pointIsUsual;

    /// <param name="pointIsUsual">
    /// Commas part the columns, or could; no program then groups thousands by points.
    /// </param>
    public DecimalMarks(IEnumerable<string> cells, bool pointIsUsual)
    {
        this.pointIsUsual = pointIsUsual;
        Learn(cells.SelectMany(cell => cell.Split('±')).Where(cell => !Grouped().IsMatch(cell.Trim())));
    }

    /// <summary>Takes the marks in these cells for decimal ones.</summary>
    public void Learn(IEnumerable<string> cells) =>
        shown.UnionWith(
            cells
                .Select(cell => Marked().Match(cell.Trim()))
                .Where(match => match.Success)
                .Select(match => match.Groups["mark"].Value[0])
        );

    /// <summary>The cell with a decimal point for a decimal comma; null if its mark could group thousands.</summary>
    public string? WithPoint(string cell)
    {
        var marked = Marked().Match(cell);
        if (!marked.Success)
        {
            return cell;
        }

        var mark = marked.Groups["mark"];
        bool isDecimal = shown.Count == 0 ? pointIsUsual && mark.Value == "." : shown.SetEquals(mark.Value);
        return isDecimal || !Grouped().IsMatch(cell) ? $"{cell[..mark.Index]}.{cell[(mark.Index + 1)..]}" : null;
    }

    [GeneratedRegex(@"^[-+−]?\d*(?<mark>[.,])\d+([eE][-+−]?\d+)?(\s*[^\d,.\s][^,]*|\s+1/\w+)?$")]
    private static partial Regex Marked();

    [GeneratedRegex(@"^[-+−]?[1-9]\d{0,2}[.,]\d{3}(\s*[^\d,.\seE].*|\s+1/\w+)?$")]
    private static partial Regex Grouped();
}
