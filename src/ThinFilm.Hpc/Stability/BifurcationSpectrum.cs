using ThinFilm.Hpc.Algebra;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Stability;

/// <summary>
/// The least eigenpairs of a pencil. Shift-and-invert finds those nearest its shift, so a Cholesky factorisation first
/// shows that the shift lies below them all. Every pair is checked against H before it is returned.
/// </summary>
internal sealed class BifurcationSpectrum : IDisposable
{
    private const int Restarts = 8;
    private const int Attempts = 12;
    private const int BisectionsPerAttempt = 4;
    private const double BracketWidth = 2e-5;

    /// <summary>An eigenvalue that is a smaller share of its distance from the shift has lost too many digits to it.</summary>
    private const double LeastShareOfDistance = 1e-6;

    private readonly Pencil pencil;
    private readonly int wanted;
    private readonly double tolerance;
    private readonly EigenpairCheck check;
    private readonly SpectrumBracket bracket;
    private readonly SlepcEigensolver slepc;

    public BifurcationSpectrum(Pencil pencil, int wanted, double tolerance = 1e-10, int? basis = null)
    {
        SolverOptions.RequireNearestEigenpairs();
        this.pencil = pencil;
        this.wanted = wanted;
        this.tolerance = tolerance;
        check = new EigenpairCheck(pencil, tolerance);
        bracket = new SpectrumBracket(pencil);
        slepc = new SlepcEigensolver(
            pencil.Layout.Ranks,
            pencil.Layout.Owned,
            (vector, product) => pencil.Mass.Multiply(vector, product),
            pencil.Factorization.Solve,
            wanted,
            basis ?? 10 + (2 * wanted),
            tolerance,
            Restarts
        );
    }

    /// <summary>A number that the last call of Least showed, by Cholesky, to lie below the whole spectrum.</summary>
    public double ProvedBelow { get; private set; }

    /// <summary>At least the least eigenpair on the free unknowns, and up to the number wanted, in ascending order.</summary>
    /// <param name="guess">Roughly the least eigenvalue.</param>
    public Eigenpair[] Least(bool[] free, double guess)
    {
        if (pencil.Layout.Count(free) == 0)
        {
            throw new SolverException(
                "nothing is free to vary, so there is no eigenvalue to judge stability by: the edges hold every node, "
                    + "and all damage rests on a bound. Use a finer mesh, with nodes inside the film"
            );
        }

        double shift = bracket.IsWorthwhile
            ? FactorBelowBracket(free, guess)
            : FactorBelowSpectrum(free, guess, 0.05 * (Math.Abs(guess) + 1));
        var modes = LeastAbove(shift, free);

        // In a very large body the low eigenvalues are all tiny, and from afar any mixture of their modes converges.
        double least = modes[0].Value;
        double distance = least - ProvedBelow;
        if (Math.Abs(least) < Math.Max(tolerance, LeastShareOfDistance) * distance)
        {
            double margin = Math.Max(2 * Math.Abs(least), Rounding.Epsilon * distance);
            return LeastAbove(FactorBelowSpectrum(free, least, margin), free);
        }

        return modes;
    }

    /// <summary>Those of the wanted eigenpairs nearest a shift that converge. The pencil must be factorised at that shift.</summary>
    public Eigenpair[] Nearest(double shift, bool[] free)
    {
        var found = Solve(shift, free);
        int confirmed = check.CountConfirmed(found, shift);

        // Left to itself, SLEPc may fail to converge now and then, which is no fault.
        bool spoilt = confirmed == 0 && (found.Length > 0 || SolverOptions.OfEigensolver != "");
        return spoilt ? throw NoEigenpair() : found[..confirmed];
    }

    /// <summary>The number of eigenvalues below the shift, from the inertia.</summary>
    public int CountBelow(double shift)
    {
        for (double nudge = 0; nudge < 1e-6; nudge = Math.Max(1e-13, 100 * nudge))
        {
            if (pencil.Factorization.Factor(pencil.Shifted(shift - nudge), pencil.Free) is int negatives)
            {
                return negatives;
            }
        }

        throw new SolverException("the Hessian is singular, or not finite");
    }

    public void Dispose() => slepc.Dispose();

    private static SolverException NoEigenpair()
    {
        string options = SolverOptions.OfEigensolver;
        string remedy = options == "" ? "" : $"; try without {options}";
        return new SolverException($"SLEPc found no eigenpair that satisfies the Hessian{remedy}");
    }

    private Eigenpair[] Solve(double shift, bool[] free)
    {
        int converged = slepc.Solve(shift, pencil.Irregular);
        int usable = Math.Min(wanted, pencil.Layout.Count(free));
        return [.. Enumerable.Range(0, Math.Min(converged, usable)).Select(Read)];
    }

    private Eigenpair[] LeastAbove(double shift, bool[] free)
    {
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            var found = Solve(shift, free);
            int confirmed = check.CountConfirmed(found, shift);
            if (confirmed > 0)
            {
                ProvedBelow = shift;
                return found[..confirmed];
            }

            shift = ApproachSpectrum(free, shift);
        }

        throw NoEigenpair();
    }

    private double FactorBelowSpectrum(bool[] free, double guess, double firstMargin)
    {
        for (double margin = firstMargin; margin < 1e30; margin *= 4)
        {
            if (pencil.Factorization.TryCholesky(pencil.Shifted(guess - margin), free))
            {
                return guess - margin;
            }
        }

        throw new SolverException("the Hessian has no finite least eigenvalue");
    }

    // The shift keeps a width away, so that its factors are not those of a singular matrix.
    private double FactorBelowBracket(bool[] free, double guess)
    {
        static double WidthAt(double value) => BracketWidth * (Math.Abs(value) + 1);
        double below = bracket.Enclose(free, guess, WidthAt).Below;
        return FactorBelowSpectrum(free, below, WidthAt(below));
    }

    // Eigenvalues that crowd together separate as the shift comes closer.
    private double ApproachSpectrum(bool[] free, double below)
    {
        double[] iterate = [.. pencil.Irregular];
        for (int i = 0; i < 10; i++)
        {
            pencil.Mass.Multiply([.. iterate], iterate);
            pencil.Factorization.Solve(iterate, iterate);
            pencil.Normalize(iterate);
        }

        double above = pencil.Normalize(iterate).Value;
        for (int i = 0; i < BisectionsPerAttempt; i++)
        {
            double middle = (below + above) / 2;
            (below, above) = pencil.Factorization.TryCholesky(pencil.Shifted(middle), free)
                ? (middle, above)
                : (below, middle);
        }

        pencil.Factorization.TryCholesky(pencil.Shifted(below), free);
        return below;
    }

    private Eigenpair Read(int index)
    {
        double[] vector = pencil.Layout.NewVector();
        slepc.ReadVector(index, vector);
        Vectors.Scale(vector, pencil.Orientation(vector) < 0 ? -1 : 1);
        return pencil.Normalize(vector);
    }
}
