using ThinFilm.Hpc.Equilibrium;
using ThinFilm.Hpc.Stability;

namespace ThinFilm.Hpc.Evolution;

/// <summary>All that an evolution needs in order to go on from a step.</summary>
/// <param name="Step">−1 before the first load.</param>
/// <param name="OnSaddle">Whether the state has negative modes, which descent would follow.</param>
internal sealed record Checkpoint(int Step, double Load, double[] State, SearchHint Hint, bool OnSaddle)
{
    /// <summary>The load at which damage first grows. Like the other thresholds, it is null until it has been passed.</summary>
    public double? DamageOnset { get; init; }

    public double? FirstBifurcation { get; init; }

    public double? FirstInstability { get; init; }
}

/// <summary>A finished load step.</summary>
/// <param name="Snapped">Whether the branch ended, and the state fell to another without a kick.</param>
internal sealed record LoadStep(Checkpoint Checkpoint, SolveResult Solve, Analysis? Analysis, IReadOnlyList<Kick> Kicks, bool Snapped);

/// <summary>One escape from an unstable state.</summary>
/// <param name="Slice">The energy at amplitudes of the mode.</param>
internal sealed record Kick(
    double[] Unstable, Eigenpair Mode, (double Amplitude, double Energy)[] Slice, double Amplitude, double EnergyBefore, double[] Outcome, SolveResult Solve);
