using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Evolution;

/// <summary>Ends a walk that takes the shortest sub-steps for ever, as it does where the Hessian is singular at every load.</summary>
internal sealed class Headway(Trail trail)
{
    /// <summary>An event is located in some 25 sub-steps, so this is far more than any needs.</summary>
    private const int Patience = 1000;

    private const double LeastMeanPace = 5 * PathSettings.Accuracy;

    private (double Load, double Released) mark = (trail.Here.Load, trail.Ledger.Released);
    private int attempts;

    /// <summary>To be called before each sub-step.</summary>
    public void Check()
    {
        if (++attempts % Patience != 0)
        {
            return;
        }

        double load = trail.Here.Load;
        bool hasMoved = Math.Abs(load - mark.Load) > Patience * LeastMeanPace * PathSettings.Scale(load);
        bool hasJumped =
            trail.Ledger.Released - mark.Released > PathSettings.LedgerShareOfEnergy * trail.Here.Solve.Energy;
        if (!hasMoved && !hasJumped)
        {
            throw new SolverException(
                $"{Patience} sub-steps made no headway at load {load:g8}. If broken material or a piece has come loose, "
                    + "set a residual_stiffness such as 1e-6; else set loading.adaptive = false"
            );
        }

        mark = (load, trail.Ledger.Released);
    }
}
