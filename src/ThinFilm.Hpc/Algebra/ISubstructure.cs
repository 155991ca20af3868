namespace ThinFilm.Hpc.Algebra;

/// <summary>One rank's inner unknowns I, which touch no other rank's, factorised on that rank alone. B are those on the seam.</summary>
internal interface ISubstructure : IDisposable
{
    /// <summary>Adds −A_BI A_II⁻¹ A_IB to the lower triangle, by columns, of the seam's matrix.</summary>
    /// <param name="free">Of each owned unknown. The others have rows of the identity, and zeros on the right.</param>
    /// <returns>The number of negative eigenvalues of A_II, or null if it cannot be factorised.</returns>
    int? Condense(ReadOnlySpan<double> entries, ReadOnlySpan<bool> free, double[] seam, int size);

    /// <summary>Adds −A_BI A_II⁻¹ b_I to the seam's right-hand side.</summary>
    void Reduce(ReadOnlySpan<double> b, double[] seam);

    /// <summary>Sets x_I = A_II⁻¹ (b_I − A_IB x_B), for the b that was last reduced.</summary>
    void Expand(ReadOnlySpan<double> b, double[] seam, Span<double> x);
}
