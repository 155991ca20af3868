namespace ThinFilm.Interop.Petsc;

/// <summary>Dense symmetric kernels, for matrices too large or too many for managed ones. They overwrite the matrix.</summary>
internal static class Lapack
{
    /// <summary>Leaves the eigenvectors in the matrix, one after another, for ascending eigenvalues.</summary>
    public static void Diagonalize(Span<double> matrix, Span<double> eigenvalues) =>
        Shim.Check(
            Shim.tf_dense_eigen(eigenvalues.Length, matrix[..(eigenvalues.Length * eigenvalues.Length)], eigenvalues)
        );

    /// <summary>Whether a Cholesky factorisation succeeds.</summary>
    public static bool IsPositiveDefinite(Span<double> matrix, int size) =>
        Shim.tf_dense_is_positive_definite(size, matrix[..(size * size)]) != 0;
}
