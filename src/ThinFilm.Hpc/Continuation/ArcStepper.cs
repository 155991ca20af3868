namespace ThinFilm.Hpc.Continuation;

/// <summary>Adaptive pseudo-arclength steps, each cut into arcs that hold at most one event.</summary>
internal sealed class ArcStepper(Corrector corrector, double largestStep)
{
    /// <summary>
    /// An event is interpolated on an arc this short, to about 1e-6. Going nearer gains nothing, and on a mesh that breaks
    /// a pattern's symmetry a bifurcation is, up close, two branches that miss each other.
    /// </summary>
    private const double EventArc = 3e-3;
    private const double JunctionArc = 2.5e-2;
    private const double ShortestArc = 2e-5;
    private const double ShortestStep = 1e-6;
    private const double LargestTurn = 0.2;

    private static readonly double[] Splits = [0.5, 0.37, 0.66];

    private double step;

    /// <summary>The load turns back although no eigenvalue changes sign: the tip of a pitchfork, reached along its side.</summary>
    public static bool PassesJunction(Arc arc) => arc is { Turns: true, Crossings: 0 } && arc.From.Held == arc.To.Held;

    public void Restart(double firstStep) => step = Math.Min(firstStep, largestStep);

    /// <summary>The next stretch of the branch, or null if no step succeeds.</summary>
    public List<Arc>? Advance(BranchPoint from)
    {
        for (; step >= ShortestStep; step /= 2)
        {
            // Where damage meets a bound the branch has a corner, which no step is short enough to round.
            bool atCorner = step < 8 * ShortestArc;
            if (
                corrector.Correct(from.At.Plus(step, from.Tangent), from.Tangent, (atCorner ? 20 : 0.5) * step)
                is not { } to
            )
            {
                continue;
            }

            double turn = Angle(from.Tangent, to.Tangent);
            var arcs = new List<Arc>();
            if ((turn <= LargestTurn || (atCorner && to.Held != from.Held)) && Separate(Between(from, to), arcs))
            {
                step = Math.Clamp(step * Math.Clamp(0.6 * LargestTurn / turn, 0.7, 2), ShortestStep, largestStep);
                return arcs;
            }
        }

        return null;
    }

    private static bool IsResolved(Arc arc) =>
        arc.Length <= ShortestArc
        || arc switch
        {
            { Turns: false, Crossings: 0 } => arc.SuspectedCrossings == 0,
            { Crossings: 0, SuspectedCrossings: <= 1 } => arc.Length <= JunctionArc,
            { Crossings: 1, SuspectedCrossings: <= 1 } => arc.Length <= EventArc,
            _ => false,
        };

    private double Angle(Place a, Place b) => Math.Acos(Math.Clamp(corrector.Dot(a, b), -1, 1));

    private Arc Between(BranchPoint from, BranchPoint to) => new(from, to, corrector.Distance(from.At, to.At));

    /// <summary>False if the ends turn out not to lie on one smooth branch.</summary>
    private bool Separate(Arc arc, List<Arc> arcs)
    {
        // What lies beyond a junction is another branch, or this one again.
        if (arcs.Count > 0 && PassesJunction(arcs[^1]))
        {
            return true;
        }

        if (IsResolved(arc))
        {
            arcs.Add(arc);
            return true;
        }

        var chord = corrector.Unit(arc.To.At.Plus(-1, arc.From.At));
        foreach (double split in Splits)
        {
            if (
                corrector.Correct(arc.At(split), chord, 0.1 * arc.Length) is { } middle
                && Angle(middle.Tangent, chord) <= LargestTurn
            )
            {
                return Separate(Between(arc.From, middle), arcs) && Separate(Between(middle, arc.To), arcs);
            }
        }

        // Short and still not smooth: the blur of an imperfect bifurcation, or a corner. Its ends describe it best.
        arcs.Add(arc);
        return arc.Length <= JunctionArc;
    }
}
