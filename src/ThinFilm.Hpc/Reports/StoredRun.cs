using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Reports;

/// <summary>A change of branch: a kick, a fall from the end of a branch, or a departure from or return to uniform damage.</summary>
/// <param name="Load">That of the first saved step after it.</param>
/// <param name="LocatedLoad">Null, like the released energy, where that is not known.</param>
internal sealed record Jump(
    int Step,
    double Load,
    int FromMode,
    int ToMode,
    string Kind,
    double? LocatedLoad = null,
    double? Released = null
);

/// <summary>The history of an evolution, read by columns.</summary>
internal sealed class StoredRun(History history)
{
    private readonly Dictionary<string, double[]> columns = [];

    public History History => history;

    public int Steps => Load.Length;

    public double[] Load => this[Column.Load];

    public int Dimension => history.Integer("dimension") ?? 1;

    public bool Irreversible => history.Integer("irreversible") == 1;

    public double? FirstBifurcation => history.Number("thresholds/first_bifurcation_load");

    public double? FirstInstability => history.Number("thresholds/first_instability_load");

    /// <summary>False if the run took exactly the steps that it saved.</summary>
    public bool IsAdaptive => history.Integer("adaptive") == 1;

    /// <summary>How many steps come from format version 1, which has no sub-steps, jumps or ledger.</summary>
    public int OldSteps => this[Column.Substeps].Count(double.IsNaN);

    /// <summary>The load of the first crack.</summary>
    public double? FirstCrack
    {
        get
        {
            double? located = history.Number("thresholds/first_crack_load");
            if (StepsWhere(step => this[Column.Cracks][step] > 0) is not [var first, ..])
            {
                return located;
            }

            if (first >= OldSteps)
            {
                return located <= Load[..(first + 1)].Max() ? located : Load[first];
            }

            // Where stability was lost, if that was within the step that cracked.
            return first > 0 && FirstInstability is double lost && lost >= Load[first - 1] && lost <= Load[first]
                ? lost
                : Load[first];
        }
    }

    /// <summary>Null for the steps of a run without spectra.</summary>
    public Verdict?[] Verdicts => field ??= Column.Verdict.Read(history);

    public double[] Points => field ??= history.Numbers("mesh/points");

    /// <summary>Energy above that of the uniform state, where that is known.</summary>
    public IEnumerable<double> ExcessEnergy =>
        this[Column.Energy].Zip(this[Column.HomogeneousEnergy], (energy, uniform) => energy - uniform);

    /// <summary>The eigenvalue that decides each step's stability: on the cone, where there is one.</summary>
    public double[] Admissible =>
        [
            .. this[Column.ConeEigenvalue]
                .Zip(this[Column.BifurcationEigenvalue], (cone, free) => double.IsNaN(cone) ? free : cone),
        ];

    public int[] Stalled => StepsWhere(step => this[Column.Converged][step] == 0);

    /// <summary>A column that the history lacks is all NaN.</summary>
    public double[] this[NumberColumn<StepRecord> column]
    {
        get
        {
            if (!columns.TryGetValue(column.Name, out double[]? values))
            {
                values = Read(column);
                columns[column.Name] = values;
            }

            return values;
        }
    }

    public double[] Damage(int step) => history.Row("fields/alpha", step);

    /// <summary>A field as the film's symmetries would show it.</summary>
    public IEnumerable<double[]> MirrorImages(double[] values) =>
        Dimension == 1
        && !history.Case.Contains("[imperfection]", StringComparison.Ordinal)
        && !history.Case.Contains("[crack]", StringComparison.Ordinal)
            ?
            [
                [.. values.Reverse()],
            ]
            : [];

    public bool IsUnstable(int step) => Verdicts[step] == Verdict.Unstable;

    public bool IsUniform(int step) =>
        step < 0 || this[Column.DamageMax][step] - this[Column.DamageMin][step] < DamageProfile.UniformSpread;

    public int Mode(int step) => step < 0 ? 0 : (int)this[Column.Mode][step];

    public int[] StepsWhere(Func<int, bool> condition) => [.. Enumerable.Range(0, Steps).Where(condition)];

    public List<Jump> Jumps()
    {
        static double? Known(double value) => double.IsNaN(value) ? null : value;
        double[] Logged(string name) => history.Numbers($"jumps/{name}");
        var (step, from, to, located, released) = (
            Logged("step"),
            Logged("from_mode"),
            Logged("to_mode"),
            Logged("located_load"),
            Logged("released_energy")
        );
        var logged = history
            .Texts("jumps/kind")
            .Select(
                (kind, k) =>
                    new Jump(
                        (int)step[k],
                        Load[(int)step[k]],
                        (int)from[k],
                        (int)to[k],
                        kind,
                        Known(located[k]),
                        Known(released[k])
                    )
            );
        return [.. Enumerable.Range(0, OldSteps).Select(OldJumpInto).OfType<Jump>(), .. logged];
    }

    /// <summary>Up to the given number of steps, evenly spread, with the last among them.</summary>
    public int[] SpreadSteps(int count) =>
        [.. Enumerable.Range(1, count).Select(k => (int)((long)k * (Steps - 1) / count)).Distinct()];

    private double[] Read(NumberColumn<StepRecord> column) =>
        column.Read(history) is { Length: > 0 } values
            ? values
            : [.. Enumerable.Repeat(double.NaN, history.Rows(Column.Step.Path))];

    private Jump? OldJumpInto(int step)
    {
        string? kind =
            this[Column.Kicks][step] > 0 ? "kick"
            : this[Column.Snapped][step] > 0 ? "snap"
            : step > 0 && IsUniform(step) != IsUniform(step - 1) ? JumpLog.Smooth
            : null;
        return kind is null ? null : new Jump(step, Load[step], Mode(step - 1), Mode(step), kind);
    }
}
