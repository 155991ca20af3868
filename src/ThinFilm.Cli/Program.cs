using System.CommandLine;
using ThinFilm.Cli;
using ThinFilm.Hpc;
using ThinFilm.Interop;

int split = Array.IndexOf(args, "--") is >= 0 and int found ? found : args.Length;
string[] libraryOptions = [.. args.Skip(split + 1)];
try
{
    var parsed = Commands.Create(libraryOptions).Parse(split == 0 ? ["--help"] : args[..split], new ParserConfiguration { ResponseFileTokenReplacer = null });
    return parsed.Errors.Count > 0
        ? throw new InputException([.. parsed.Errors.Select(error => error.Message), "see thinfilm --help"])
        : parsed.Invoke(new InvocationConfiguration { Output = Terminal.Out, Error = Terminal.Error, EnableDefaultExceptionHandler = false });
}
catch (InputException error)
{
    Terminal.Complain(error.Message);
    return ExitStatus.BadInput;
}
catch (NativeException error)
{
    Terminal.Complain($"{error.Message}\nthinfilm doctor checks the native libraries");
    return ExitStatus.Failed;
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException)
{
    Terminal.Complain($"cannot write the results: {error.Message}\nwhat was saved is kept; mend the cause, then repeat the command with --resume");
    return ExitStatus.Failed;
}
finally
{
    NativeRuntime.Stop();
}
