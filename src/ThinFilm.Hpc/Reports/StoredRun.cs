using ThinFilm.Hpc.Archive;
using ThinFilm.Hpc.Mechanics;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Reports;

/// <summary>A change of branch: a kick, a fall from the end of a branch, or a departure from or return to uniform damage.</summary>
internal sealed record Jump(int Step, double Load, int FromMode, int ToMode, string Kind);

/// <summary>The history of an evolution, read by columns.</summary>
internal sealed class StoredRun(History history)
{
    private readonly Dictionary<string, double[]> columns = [];

    public History History => history;

    public int Steps => Load.Length;

    public double[] Load => this["load"];

    public int Dimension => history.Integer("dimension") ?? 1;

    public bool Irreversible => history.Integer("irreversible") == 1;

    public double? FirstBifurcation => history.Number("thresholds/first_bifurcation_load");

    public double? FirstInstability => history.Number("thresholds/first_instability_load");

    /// <summary>The load of the first crack: where stability was lost, if that was within the step that cracked.</summary>
    public double? FirstCrack => StepsWhere(step => this["cracks"][step] > 0) is not [var first, ..] ? null
        : first > 0 && FirstInstability is double lost && lost >= Load[first - 1] && lost <= Load[first] ? lost : Load[first];

    /// <summary>Null for the steps of a run without spectra.</summary>
    public Verdict?[] Verdicts => field ??= [.. history.Texts("steps/verdict").Select(name => Enum.TryParse(name, ignoreCase: true, out Verdict verdict) ? verdict : (Verdict?)null)];

    public double[] Points => field ??= history.Numbers("mesh/points");

    /// <summary>Energy above that of the uniform state, where that is known.</summary>
    public IEnumerable<double> ExcessEnergy => this["energy"].Zip(this["homogeneous_energy"], (energy, uniform) => energy - uniform);

    /// <summary>The eigenvalue that decides each step's stability: on the cone, where there is one.</summary>
    public double[] Admissible => [.. this["cone_eigenvalue"].Zip(this["bifurcation_eigenvalue"], (cone, free) => double.IsNaN(cone) ? free : cone)];

    public int[] Stalled => StepsWhere(step => this["converged"][step] == 0);

    public double[] this[string column] => columns.TryGetValue(column, out var known) ? known : columns[column] = history.Numbers($"steps/{column}");

    public double[] Damage(int step) => history.Row("fields/alpha", step);

    /// <summary>A field as the film's symmetries would show it.</summary>
    public IEnumerable<double[]> MirrorImages(double[] values) => Dimension == 1 && !history.Case.Contains("[imperfection]", StringComparison.Ordinal) ? [[.. values.Reverse()]] : [];

    public bool IsUnstable(int step) => Verdicts[step] == Verdict.Unstable;

    public bool IsUniform(int step) => step < 0 || this["damage_max"][step] - this["damage_min"][step] < DamageProfile.UniformSpread;

    public int Mode(int step) => step < 0 ? 0 : (int)this["mode"][step];

    public int[] StepsWhere(Func<int, bool> condition) => [.. Enumerable.Range(0, Steps).Where(condition)];

    public List<Jump> Jumps()
    {
        string? Kind(int step) => this["kicks"][step] > 0 ? "kick" : this["snapped"][step] > 0 ? "snap" : step > 0 && IsUniform(step) != IsUniform(step - 1) ? "smooth" : null;
        return [.. StepsWhere(step => Kind(step) is not null).Select(step => new Jump(step, Load[step], Mode(step - 1), Mode(step), Kind(step)!))];
    }

    /// <summary>Up to the given number of steps, evenly spread, with the last among them.</summary>
    public int[] SpreadSteps(int count) => [.. Enumerable.Range(1, count).Select(k => (int)((long)k * (Steps - 1) / count)).Distinct()];
}
