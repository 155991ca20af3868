using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Archive;

/// <summary>Turns the steps of an evolution into frames, and a history back into the checkpoint of its last step.</summary>
internal sealed class StepFrames(Film film, PhysicalScales? scales)
{
    private readonly CrackLog cracks = new(film);

    public Frame Record(LoadStep step)
    {
        var at = step.Checkpoint;
        var fields = film.Fields(at.Load, at.State);
        var frame = new Frame();
        cracks.Pass(at.Load, fields.Alpha);
        var measures = cracks.Record(frame, at.Step, film.Measure(at.Load, at.State, fields));
        frame
            .Add("steps/step", at.Step)
            .Add("steps/load", at.Load)
            .Add("steps/energy", step.Solve.Energy)
            .Add("steps/iterations", step.Solve.Iterations)
            .Add("steps/residual", step.Solve.Residual)
            .Add("steps/converged", step.Solve.Converged)
            .Add("steps/kicks", step.Kicks.Count)
            .Add("steps/snapped", step.Snapped)
            .AddMeasures("steps", measures)
            .Add("steps/strain", at.Load * scales?.Strain)
            .Add("steps/stress_pa", measures.Stress * scales?.Stress)
            .Add("steps/energy_si", step.Solve.Energy * scales?.Energy)
            .Add("steps/crack_density_per_m", measures.CrackDensity / scales?.Length)
            .Add("steps/crack_spacing_m", measures.CrackDensity > 0 ? scales?.Length / measures.CrackDensity : null)
            .AddState("fields", film, fields);
        AddAnalysis(frame, step.Analysis, step.Solve.Converged);
        foreach (var kick in step.Kicks)
        {
            AddKick(frame, at, kick);
        }

        return AddCheckpoint(frame, at);
    }

    /// <param name="read">A stored dataset's numbers, or none.</param>
    public Checkpoint? Restore(Func<string, double[]> read)
    {
        if (read("restart/scalars") is not [var step, var load, var eigenvalue, var onSaddle, ..])
        {
            return null;
        }

        double? Threshold(string name) => read($"thresholds/{name}") is [var value] && !double.IsNaN(value) ? value : null;
        double[] state = film.Restore(read("restart/state"));
        cracks.Restore(read, load, state);
        var hint = new SearchHint(eigenvalue, read("restart/cone_mode") is { Length: > 0 } mode ? film.Restore(mode) : null);
        return new Checkpoint((int)step, load, state, hint, onSaddle != 0)
        {
            DamageOnset = Threshold("damage_onset_load"),
            FirstBifurcation = Threshold("first_bifurcation_load"),
            FirstInstability = Threshold("first_instability_load"),
        };
    }

    /// <summary>The checkpoint as Restore would give it back: along a slanted sliding edge, that differs by rounding.</summary>
    public Checkpoint AsRestored(Checkpoint at) =>
        at with { State = film.AsRestored(at.State), Hint = at.Hint with { ConeMode = at.Hint.ConeMode is { } mode ? film.AsRestored(mode) : null } };

    private Frame AddCheckpoint(Frame frame, Checkpoint at)
    {
        frame.Replace("restart/scalars", [at.Step, at.Load, at.Hint.Eigenvalue, at.OnSaddle ? 1 : 0, cracks.Sharpest])
            .Replace("restart/state", film.Coefficients(at.State))
            .Replace("thresholds/damage_onset_load", at.DamageOnset)
            .Replace("thresholds/first_bifurcation_load", at.FirstBifurcation)
            .Replace("thresholds/first_instability_load", at.FirstInstability);
        return at.Hint.ConeMode is { } mode ? frame.Replace("restart/cone_mode", film.Coefficients(mode)) : frame;
    }

    private void AddAnalysis(Frame frame, Analysis? analysis, bool converged)
    {
        frame.Add("steps/bifurcation_eigenvalue", analysis?.Bifurcation.Value)
            .Add("steps/negative_modes", (double?)analysis?.NegativeModes)
            .Add("steps/cone_eigenvalue", analysis?.Cone?.Value)
            .Add("steps/cone_lower_bound", analysis?.ConeLowerBound)
            .Add("steps/verdict", analysis is null ? "" : Names.Of(analysis.Verdict))
            .Add("steps/proved", converged && analysis is { Proved: true });
        if (analysis is not null)
        {
            frame.AddMode("modes/bifurcation", film, analysis.Bifurcation.Vector);
        }

        if (film.Irreversible && analysis?.Cone is { } cone)
        {
            frame.AddMode("modes/cone", film, cone.Vector);
        }
    }

    private void AddKick(Frame frame, Checkpoint at, Kick kick) => frame
        .Add("kicks/step", at.Step)
        .Add("kicks/load", at.Load)
        .Add("kicks/eigenvalue", kick.Mode.Value)
        .Add("kicks/amplitude", kick.Amplitude)
        .Add("kicks/energy_before", kick.EnergyBefore)
        .Add("kicks/energy_after", kick.Solve.Energy)
        .AddRow("kicks/slice/amplitude", [.. kick.Slice.Select(point => point.Amplitude)])
        .AddRow("kicks/slice/energy", [.. kick.Slice.Select(point => point.Energy)])
        .AddState("kicks/unstable", film, film.Fields(at.Load, kick.Unstable))
        .AddMode("kicks/mode", film, kick.Mode.Vector)
        .AddState("kicks/outcome", film, film.Fields(at.Load, kick.Outcome));
}
