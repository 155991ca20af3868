using System.Globalization;
using System.Text.Json.Nodes;

namespace ThinFilm.Tests.Support;

/// <summary>A temporary directory, with a result under "out".</summary>
internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("thinfilm-test-").FullName;

    public string Out => PathOf("out");

    public string History => Path.Combine(Out, "history.h5");

    public JsonNode Summary => JsonNode.Parse(Read("summary.json"))!;

    public List<Row> Steps => Table("steps.csv");

    /// <summary>Solves an example with the given --set changes, and expects success.</summary>
    public static Scratch Solve(string command, string example, params string[] changes)
    {
        var scratch = new Scratch();
        Command.Thinfilm(scratch.Arguments(command, example, changes)).Expect(0);
        return scratch;
    }

    public string[] Arguments(string command, string example, params string[] changes) =>
        [
            command,
            Path.IsPathRooted(example) ? example : Command.Example(example),
            "--out",
            Out,
            .. changes.SelectMany(change => change.StartsWith('-') ? [change] : new[] { "--set", change }),
        ];

    public string PathOf(string name) => Path.Combine(Root, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public string Read(string name) => File.ReadAllText(Path.Combine(Out, name));

    public double Number(string key) => (double)Summary[key]!;

    public List<Row> Table(string name)
    {
        string[] lines = Read(name).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return [.. lines.Skip(1).Select(line => new Row(lines[0].Split(',').Zip(line.Split(',')).ToDictionary()))];
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);
}

internal sealed record Row(Dictionary<string, string> Cells)
{
    public double this[string column] =>
        Cells[column] is "" ? double.NaN : double.Parse(Cells[column], CultureInfo.InvariantCulture);

    public bool IsProvedStable => Cells["verdict"] is "unique" or "stable" && Cells["proved"] == "true";
}
