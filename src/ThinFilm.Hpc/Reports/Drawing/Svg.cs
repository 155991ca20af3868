using System.Text.RegularExpressions;
using OxyPlot;

namespace ThinFilm.Hpc.Reports.Drawing;

/// <summary>Writes a plot as SVG that browsers and converters draw alike.</summary>
internal static partial class Svg
{
    /// <param name="name">Keeps its identifiers unique when it is put in a page.</param>
    public static string Export(PlotModel plot, string name, int width, int height)
    {
        // Converters to PDF ignore the attribute that aligns text vertically, so it is placed by its baseline.
        string svg = SvgExporter.ExportToString(
            plot,
            width,
            height,
            isDocument: false,
            new TextMeasurer(),
            useVerticalTextAlignmentWorkaround: true
        );
        svg = svg[svg.IndexOf("<svg", StringComparison.Ordinal)..]
            .Replace("<svg ", $"<svg viewBox=\"0 0 {width} {height}\" ", StringComparison.Ordinal);

        // OxyPlot knows the widths of Arial's letters only under that bare name; the fonts added here share them.
        return ClipIdentifier()
            .Replace(svg, $"{name}-clip")
            .Replace(
                "font-family=\"Arial\"",
                "font-family=\"Arial, Helvetica, Liberation Sans, sans-serif\"",
                StringComparison.Ordinal
            );
    }

    [GeneratedRegex("(?<=id=\"|url\\(#)clipPath")]
    private static partial Regex ClipIdentifier();

    /// <summary>OxyPlot's own measurer makes text a quarter too narrow for SVG, which clips legends; and a reader without Arial gets wider letters still.</summary>
    private sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
        {
            // Its tables hold no Greek and no mathematical signs.
            var size = base.MeasureText(
                string.Concat(text.Select(letter => char.IsAscii(letter) ? letter : 'n')),
                fontFamily,
                fontSize,
                fontWeight
            );
            return new OxySize(size.Width * 1.52, size.Height);
        }
    }
}
