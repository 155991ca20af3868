using ThinFilm.Hpc.Algebra;

namespace ThinFilm.Hpc.Stability;

/// <summary>
/// Encloses the least eigenvalue by bisection: a Cholesky factorisation exists just when its shift lies below. In a long line
/// hundreds of eigenvalues crowd at the bottom, and a factorisation costs less than one of the many Krylov steps that part them.
/// </summary>
internal sealed class SpectrumBracket(Pencil pencil)
{
    private const int FewestUnknowns = 5000;

    /// <summary>The guess is first trusted to this many times the width that is wanted.</summary>
    private const double FirstReach = 4;
    private const double Widening = 4;

    public bool IsWorthwhile => !pencil.Factorization.IsCostly && pencil.Layout.Total > FewestUnknowns;

    /// <param name="widthAt">How wide the bracket may be, about a value.</param>
    public (double Below, double Above) Enclose(bool[] free, double guess, Func<double, double> widthAt)
    {
        bool IsBelow(double shift) => pencil.Factorization.TryCholesky(pencil.Shifted(shift), free);
        bool guessIsBelow = IsBelow(guess);
        (double near, double reach) = (guess, (guessIsBelow ? 1 : -1) * FirstReach * widthAt(guess));
        while (IsBelow(near + reach) == guessIsBelow)
        {
            (near, reach) =
                Math.Abs(reach) < 1e30
                    ? (near + reach, Widening * reach)
                    : throw new SolverException("the Hessian has no finite least eigenvalue");
        }

        (double below, double above) = guessIsBelow ? (near, near + reach) : (near + reach, near);
        while (above - below > widthAt(below))
        {
            double middle = (below + above) / 2;
            (below, above) = IsBelow(middle) ? (middle, above) : (below, middle);
        }

        return (below, above);
    }
}
