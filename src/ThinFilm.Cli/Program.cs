using System.CommandLine;
using ThinFilm.Cli;
using ThinFilm.Hpc;
using ThinFilm.Hpc.Algebra;
using ThinFilm.Interop;
using ThinFilm.Interop.Mpi;

int split = Array.IndexOf(args, "--") is >= 0 and int found ? found : args.Length;
NativeRuntime.Options = [.. args.Skip(split + 1)];
try
{
    // Under a launcher, ranks end together: the first to exit with an error would have the others killed mid-sentence.
    if (Launcher.Rank is not null)
    {
        // mpiexec gives each rank a terminal, to which .NET would write escapes.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        NativeRuntime.Start();
        Commands.RequireOwnLauncher();
    }
    else if (args is ["run" or "map" or "crosscheck" or "sweep", ..])
    {
        StopRequests.Prepare();
        NativeRuntime.Preload();
    }

    var parsed = Commands
        .Create()
        .Parse(split == 0 ? ["--help"] : args[..split], new ParserConfiguration { ResponseFileTokenReplacer = null });
    return parsed.Errors.Count > 0
        ? throw new InputException([.. parsed.Errors.Select(error => error.Message), "see thinfilm --help"])
        : parsed.Invoke(
            new InvocationConfiguration
            {
                Output = Terminal.Out,
                Error = Terminal.Error,
                EnableDefaultExceptionHandler = false,
            }
        );
}
catch (InputException error)
{
    Terminal.Complain(error.Message);
    return ExitStatus.BadInput;
}
catch (Exception error) when (error is IOException or UnauthorizedAccessException)
{
    Terminal.Complain(
        $"cannot write the results: {error.Message}\nwhat was saved is kept; mend the cause, then repeat the command with --resume"
    );
    return ExitStatus.Failed;
}
catch (Exception error) when (Announce(error))
{
    return ExitStatus.Failed;
}
finally
{
    NativeRuntime.Stop();
}

// The other ranks may know nothing of this fault. As a filter, this ends them before any collective clean-up can wait for them.
static bool Announce(Exception error)
{
    Terminal.ComplainFromAnyRank(
        error switch
        {
            NativeException =>
                $"{error.Message}\ncheck any options after --; `thinfilm doctor` checks the native libraries",
            SolverException => error.Message,
            OutOfMemoryException => "out of memory; use a coarser mesh or more ranks. What was saved is kept.",
            _ => $"a fault in thinfilm itself; what was saved is kept. Please report this:\n{error}",
        }
    );
    if (Ranks.World.Count > 1)
    {
        Ranks.World.Abort(ExitStatus.Failed);
    }

    return true;
}
