using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Archive;

/// <summary>Turns an evolution into frames, one for each saved step, with what happened on the way to it.</summary>
internal sealed class StepFrames(Film film, PhysicalScales? scales, ReactionLog reactions) : IPathWatcher
{
    /// <summary>The step of each row under /fields and /modes.</summary>
    public const string FieldSteps = "fields/step";

    private readonly CrackLog cracks = new(film);
    private readonly JumpLog jumps = new(film);
    private Frame frame = new();
    private int nextStep;
    private (double[]? State, double[] Damage) lastSeen = (null, []);

    public Column<StepRecord>[] Columns { get; } = Column.All(reactions.Groups);

    /// <summary>Fields are kept at the multiples of this step, after each jump, and at the last step.</summary>
    public int Every { get; init; } = 1;

    /// <summary>Starts a new history, from the state before any load.</summary>
    public void Start(double[] state)
    {
        double[] damage = film.Damage(state);
        cracks.Pass(0, damage);
        jumps.Start(0, damage);
    }

    /// <summary>Goes on from the last saved step of a history.</summary>
    /// <param name="read">A stored dataset's numbers, or none.</param>
    public void Resume(Checkpoint last, Func<string, double[]> read)
    {
        nextStep = last.Step + 1;
        cracks.Restore(read, last.Load, last.State);
        jumps.Start(last.Load, film.Damage(last.State));
    }

    public bool ShowsNewCrack(double[] state) => cracks.ShowsNewCrack(DamageOf(state));

    public void Pass(Substep substep)
    {
        var reached = substep.Reached;
        double[] damage = DamageOf(reached.State);
        cracks.Pass(reached.Load, damage);
        jumps.Pass(substep, damage);
        if (substep.Arrival != Arrival.Kick)
        {
            frame
                .Add("substeps/step", nextStep)
                .Add("substeps/load", reached.Load)
                .Add("substeps/energy", reached.Solve.Energy)
                .Add("substeps/damage_max", damage.Max())
                .Add("substeps/residual", reached.Solve.Residual)
                .Add("substeps/unique", !reached.Footing.OnSaddle)
                .Add("substeps/eigenvalue", reached.Footing.Margin);
        }
    }

    public Frame Record(LoadStep step)
    {
        var at = step.Checkpoint;
        var fields = film.Fields(at.Load, at.State);
        var slip = Slip.Of(film.Energy);
        var measures = cracks.Record(frame, at.Step, film.Measure(at.Load, at.State, fields));
        var record = new StepRecord(
            step,
            measures,
            scales,
            reactions.Measure(at.Load, at.State),
            slip,
            cracks.Opening(fields)
        );
        frame.AddRecord(Columns, record);
        foreach (var kick in step.Kicks)
        {
            AddKick(at, kick);
        }

        jumps.Record(frame, at.Step);
        AddFields(step, fields, slip);
        var finished = frame.AddCheckpoint(film, at, cracks.Sharpest, examined: step.Analysis is not null);
        (frame, nextStep) = (new Frame(), at.Step + 1);
        return finished;
    }

    // A state is asked about before it is passed.
    private double[] DamageOf(double[] state)
    {
        lastSeen = ReferenceEquals(state, lastSeen.State) ? lastSeen : (state, film.Damage(state));
        return lastSeen.Damage;
    }

    // Any step may turn out to be the last, so each is stored, and most are taken back by the next.
    private void AddFields(LoadStep step, FilmFields fields, Slip slip)
    {
        var rows = Every == 1 ? frame : new Frame();
        rows.Add(FieldSteps, step.Checkpoint.Step).AddState("fields", fields).AddFields("fields", slip.Fields);
        AddModes(rows, step.Analysis);
        AddFloor(rows, step);
        if (Every > 1)
        {
            bool jumped =
                step.Snapped || step.Kicks.Count > 0 || frame.Entries.Exists(entry => entry.Path == "jumps/step");
            frame.Supersede(rows, keep: jumped || step.Checkpoint.Step % Every == 0);
        }
    }

    // After a single solve the floor is the step before, and need not be stored again if that is kept.
    private void AddFloor(Frame rows, LoadStep step)
    {
        bool isStored = Every == 1 && step.Substeps == 1 && step.Kicks.Count == 0 && step.Checkpoint.Step > 0;
        if (step.Floor is { } floor && !isStored)
        {
            rows.Add("floors/step", step.Checkpoint.Step)
                .AddFields("floors", film.Fields(0, floor).Solved.Where(values => !values.Field.CanHeal));
        }
    }

    private void AddModes(Frame rows, Analysis? analysis)
    {
        if (analysis is not null)
        {
            rows.AddMode("modes/bifurcation", film, analysis.Bifurcation.Vector);
        }

        if (film.Irreversible && analysis?.Cone is { } cone)
        {
            rows.AddMode("modes/cone", film, cone.Vector);
        }
    }

    private void AddKick(Checkpoint at, Kick kick) =>
        frame
            .Add("kicks/step", at.Step)
            .Add("kicks/load", kick.Load)
            .Add("kicks/eigenvalue", kick.Mode.Value)
            .Add("kicks/amplitude", kick.Amplitude)
            .Add("kicks/energy_before", kick.EnergyBefore)
            .Add("kicks/energy_after", kick.Solve.Energy)
            .AddRow("kicks/slice/amplitude", [.. kick.Slice.Select(point => point.Amplitude)])
            .AddRow("kicks/slice/energy", [.. kick.Slice.Select(point => point.Energy)])
            .AddState("kicks/unstable", film.Fields(kick.Load, kick.Unstable))
            .AddMode("kicks/mode", film, kick.Mode.Vector)
            .AddState("kicks/outcome", film.Fields(kick.Load, kick.Outcome));
}
