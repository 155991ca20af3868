using System.CommandLine;
using ThinFilm.Hpc;

namespace ThinFilm.Cli;

/// <summary>`init`: writes one of the examples, which are built into the program.</summary>
internal static class InitCommand
{
    private const string Extension = ".toml";
    private const string DefaultExample = "stiff-irreversible";

    private static string[] Examples =>
        [
            .. typeof(InitCommand)
                .Assembly.GetManifestResourceNames()
                .Where(name => name.EndsWith(Extension, StringComparison.Ordinal))
                .Select(name => name[..^Extension.Length])
                .Order(),
        ];

    public static Command Create()
    {
        var name = new Argument<string>("NAME")
        {
            Description =
                $"The file to write, as NAME.toml. These names give that example, and any other gives {DefaultExample}: {string.Join(", ", Examples)}",
        };
        var output = new Option<string>("--out") { Description = "The directory to write it in", HelpName = "DIR" };
        var overwrite = new Option<bool>("--overwrite") { Description = "Replace an existing file" };
        var command = new Command("init", "Write a commented example case")
        {
            name,
            output,
            overwrite,
            CaseCommand.Quiet,
        };
        command.SetAction(parsed =>
            Write(
                Path.Combine(parsed.GetValue(output) ?? "", parsed.GetRequiredValue(name)),
                parsed.GetValue(overwrite)
            )
        );
        return command;
    }

    private static void Write(string name, bool overwrite)
    {
        Commands.RequireOneRank("init");
        string path = name.EndsWith(Extension, StringComparison.OrdinalIgnoreCase) ? name : name + Extension;
        if (File.Exists(path) && !overwrite)
        {
            throw new InputException($"{path} already exists; add --overwrite to replace it, or choose another name");
        }

        string example = Examples.FirstOrDefault(known =>
            known.Equals(Path.GetFileNameWithoutExtension(path), StringComparison.OrdinalIgnoreCase)
        ) ?? DefaultExample;
        using var reader = new StreamReader(
            typeof(InitCommand).Assembly.GetManifestResourceStream(example + Extension)!
        );
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            File.WriteAllText(
                path,
                reader.ReadToEnd().Replace($"examples/{example}{Extension}", path, StringComparison.Ordinal)
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path}: cannot be written: {error.Message}");
        }

        Terminal.Out.WriteLine($"Wrote {path}. Its first lines say how to run it.");
    }
}
