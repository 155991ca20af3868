using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Cases;
using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Reports;

namespace ThinFilm.Hpc.Studies;

/// <summary>`run`: one evolution, saved step by step.</summary>
internal static class RunStudy
{
    public static Outcome Execute(Case settings, Job job)
    {
        using var film = settings.CreateFilm(job.Ranks, settings.Evolution.Irreversible);
        using var evolver = new Evolver(film.Energy, settings.Evolution, settings.Stability, job.Heartbeat);
        var frames = new StepFrames(film, settings.Specimen?.Scales);
        return job.Execute("run", settings, recorder =>
        {
            recorder.Append(new Frame().AddMesh(film)
                .Set("irreversible", settings.Evolution.Irreversible ? 1 : 0)
                .Set("solver", Names.Of(settings.Evolution.Solver))
                .Replace("thresholds/tolerance", settings.Evolution.Tolerance));
            if (settings.Measurements is { } measured)
            {
                recorder.Append(new Frame().Replace("measurements/load", measured.Load).Replace("measurements/crack_density", measured.Density));
            }

            var checkpoint = frames.Restore(recorder.Read) ?? evolver.Start(film.InitialState());
            int total = (int)settings.Loading.Count;
            foreach (double load in settings.Loading.Loads().Skip(checkpoint.Step + 1))
            {
                job.Heartbeat();
                var step = Advance(evolver, checkpoint, load, job);
                recorder.AppendStep(frames.Record(step));
                checkpoint = frames.AsRestored(step.Checkpoint);
                job.Monitor.Saved(checkpoint.Step + 1, total, $"load {Wording.Number(load)}{(step.Analysis is { } analysis ? $", {Names.Of(analysis.Verdict)}" : "")}");
            }
        });
    }

    private static LoadStep Advance(Evolver evolver, Checkpoint checkpoint, double load, Job job)
    {
        try
        {
            return evolver.Advance(checkpoint, load);
        }
        catch (Exception error) when (job.Survives(error))
        {
            throw new SolverException($"at load {Wording.Number(load, 10)} (step {checkpoint.Step + 1}): {error.Message}");
        }
    }
}
