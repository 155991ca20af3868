using ThinFilm.Hpc.Algebra;
using ThinFilm.Hpc.Evolution;
using ThinFilm.Hpc.Mechanics;

namespace ThinFilm.Hpc.Archive;

/// <summary>
/// Lists the changes of branch between two saved steps: kicks, falls from the end of a branch, and departures from or
/// returns to uniform damage.
/// </summary>
internal sealed class JumpLog(Film film)
{
    public const string Smooth = "smooth";

    /// <summary>A kick that moves damage by less than this has only set foot on its new branch, whose mode shows later.</summary>
    private const double GentleChange = 0.05;

    private readonly List<Jump> jumps = [];
    private (double[]? Damage, int Mode) lastMode;
    private double load;
    private double[] damage = [];

    /// <summary>Starts from a state, with no jump to it.</summary>
    public void Start(double at, double[] state) => (load, damage) = (at, state);

    public void Pass(Substep substep, double[] next)
    {
        var gentle = jumps is [.., { IsGentle: true } last] ? last : null;
        if (substep.Arrival != Arrival.Followed)
        {
            AddJump(substep, next);
        }
        else if (gentle is not null && (DamageProfile.IsUniform(damage) || !DamageProfile.IsUniform(next)))
        {
            jumps[^1] = gentle with { ToMode = ModeOf(next), IsGentle = Distance(gentle.Before, next) < GentleChange };
        }
        else if (DamageProfile.IsUniform(next) != DamageProfile.IsUniform(damage))
        {
            double share = (DamageProfile.UniformSpread - Spread(damage)) / (Spread(next) - Spread(damage));
            double crossing = double.Lerp(load, substep.Reached.Load, share);
            jumps.Add(
                new Jump(
                    Smooth,
                    substep.Reached.Load,
                    crossing,
                    0,
                    damage,
                    ModeOf(damage),
                    ModeOf(next),
                    IsGentle: false
                )
            );
        }

        Start(substep.Reached.Load, next);
    }

    /// <summary>Adds the jumps since the last saved step to this one's frame.</summary>
    public void Record(Frame frame, int step)
    {
        // That damage is uneven at the first load is no event.
        foreach (var jump in jumps.Where(jump => step > 0 || jump.Kind != Smooth))
        {
            AddRow(frame, step, jump.Kind, jump.LocatedLoad, jump.Released, jump.FromMode, jump.ToMode);
        }

        jumps.Clear();
    }

    private static void AddRow(
        Frame frame,
        int step,
        string kind,
        double? locatedLoad,
        double released,
        int fromMode,
        int toMode
    ) =>
        frame
            .Add("jumps/step", step)
            .Add("jumps/kind", kind)
            .Add("jumps/located_load", locatedLoad)
            .Add("jumps/released_energy", released)
            .Add("jumps/from_mode", fromMode)
            .Add("jumps/to_mode", toMode);

    private static double Spread(double[] values) => values.Max() - values.Min();

    private static double Distance(double[] a, double[] b)
    {
        int farthest = Vectors.FarthestApart(a, b);
        return Math.Abs(a[farthest] - b[farthest]);
    }

    // In a long film one jump starts from where the last one landed.
    private int ModeOf(double[] values)
    {
        if (values != lastMode.Damage)
        {
            lastMode = (
                values,
                film.Mesh.Dimension == 1 ? DamageProfile.Mode(values) : PlanePattern.Mode(film.Mesh, values)
            );
        }

        return lastMode.Mode;
    }

    // Jumps that follow each other at one load are one, and so are gentle kicks with the jump that they lead up to.
    private void AddJump(Substep substep, double[] next)
    {
        var jump = new Jump(
            Names.Of(substep.Arrival),
            substep.Reached.Load,
            substep.LocatedLoad,
            0,
            damage,
            ModeOf(damage),
            0,
            false
        );
        if (
            jumps is [.., var last]
            && (last.Load == jump.Load || (last.IsGentle && jump.Load - last.Load is > -1e-3 and < 1e-3))
        )
        {
            jump = last with { Load = jump.Load, Kind = last.Kind == Names.Of(Arrival.Kick) ? last.Kind : jump.Kind };
            jump = last.Kind == Smooth ? jump with { LocatedLoad = substep.LocatedLoad } : jump;
            jumps.RemoveAt(jumps.Count - 1);
        }

        bool isGentle = substep.Arrival == Arrival.Kick && Distance(jump.Before, next) < GentleChange;
        jumps.Add(
            jump with
            {
                Released = jump.Released + substep.Released,
                ToMode = ModeOf(next),
                IsGentle = isGentle,
            }
        );
    }

    /// <param name="Load">Of its latest part.</param>
    /// <param name="Before">The damage from which it started.</param>
    private sealed record Jump(
        string Kind,
        double Load,
        double? LocatedLoad,
        double Released,
        double[] Before,
        int FromMode,
        int ToMode,
        bool IsGentle
    );
}
