using System.Net;
using System.Text;
using System.Text.Json.Nodes;

namespace ThinFilm.Hpc.Reports.Drawing;

/// <summary>A self-contained HTML page. Every text given to it is escaped.</summary>
/// <param name="saveFigure">Receives each figure's name and SVG.</param>
internal sealed class Page(string title, Action<string, string> saveFigure)
{
    private readonly StringBuilder body = new();

    public Page Heading(string text) => Append($"<h2>{Escape(text)}</h2>");

    public Page Paragraph(string text) => Append($"<p>{Escape(text)}</p>");

    public Page Verdict(IEnumerable<string> sentences) => Box("verdict", sentences);

    public Page Warnings(IEnumerable<string> warnings) =>
        Box("warning", warnings.Select(warning => $"Warning: {warning}"));

    public Page Listing(string text) => Append($"<pre>{Escape(text)}</pre>");

    public Page Table(string[] header, IEnumerable<string[]> rows)
    {
        static string Row(string tag, string[] cells) =>
            $"<tr>{string.Concat(cells.Select(cell => $"<{tag}>{Escape(cell)}</{tag}>"))}</tr>\n";
        return Append(
            $"<div class=\"table\"><table>{Row("th", header)}{string.Concat(rows.Select(row => Row("td", row)))}</table></div>"
        );
    }

    public Page Figure(Chart chart, string caption, bool save = true)
    {
        string svg = chart.ToSvg();
        if (save)
        {
            saveFigure(chart.Name, svg);
        }

        return Append(
            $"<figure id=\"{chart.Name}\"{(chart.Width > 700 ? " class=\"wide\"" : "")}>{svg}<figcaption>{Escape(caption)}</figcaption></figure>"
        );
    }

    public Page Open(string style) => Append($"<div class=\"{style}\">");

    public Page Close() => Append("</div>");

    /// <summary>Embeds a script, which sees the data as `data`. The default JSON encoder escapes what could end the element.</summary>
    public Page Script(string asset, JsonNode data) =>
        Append($"<script>{{\nconst data = {data.ToJsonString()};\n{Asset(asset)}}}</script>");

    public string ToHtml() =>
        $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,"><title>{Escape(title)}</title>
            <style>{Asset("report.css")}</style></head>
            <body><h1>{Escape(title)}</h1>
            {body}</body></html>

            """;

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private Page Box(string style, IEnumerable<string> sentences) =>
        sentences.Any()
            ? Append(
                $"<div class=\"{style}\">{string.Concat(sentences.Select(sentence => $"<p>{Escape(sentence)}</p>"))}</div>"
            )
            : this;

    // No white space between elements, so that two figures fit side by side.
    private Page Append(string html)
    {
        body.Append(html);
        return this;
    }
}
