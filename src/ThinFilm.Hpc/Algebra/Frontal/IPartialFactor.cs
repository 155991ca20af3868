using System.Runtime.Intrinsics;

namespace ThinFilm.Hpc.Algebra.Frontal;

/// <summary>A factorisation that eliminates the inner unknowns I, and may keep some last ones B.</summary>
internal interface IPartialFactor : IPivotlessFactor
{
    /// <summary>With the widest vectors that the processor has.</summary>
    /// <param name="coordinates">Of each inner unknown, one array an axis.</param>
    static IPartialFactor For(SparsityPattern pattern, double[][] coordinates, int kept = 0) =>
        Vector512.IsHardwareAccelerated
            ? new FrontalFactor<WideLanes>(pattern, coordinates, kept)
            : new FrontalFactor<VectorLanes>(pattern, coordinates, kept);

    /// <summary>Adds −A_BI A_II⁻¹ A_IB to the lower triangle, by columns, of a square matrix.</summary>
    /// <param name="places">Of each kept unknown there, in ascending order.</param>
    void AddComplement(ReadOnlySpan<int> places, Span<double> target, int size);

    /// <summary>The first half of a solve. It gives b_B − A_BI A_II⁻¹ b_I.</summary>
    void Forward(ReadOnlySpan<double> right, Span<double> onKept);

    /// <summary>The second half. Given x_B, it finds x_I = A_II⁻¹ (b_I − A_IB x_B), for the b of the first half.</summary>
    void Backward(ReadOnlySpan<double> onKept, Span<double> solution);
}
