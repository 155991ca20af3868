using System.Runtime.InteropServices;

namespace ThinFilm.Interop.Petsc;

/// <summary>The exports of libthinfilm_petsc, under their C names.</summary>
internal static unsafe partial class Shim
{
    private const string Library = NativeLibraries.Petsc;

    /// <summary>Turns an error code into the exception that a callback threw, or else into PETSc's message.</summary>
    public static void Check(int code)
    {
        if (code != 0)
        {
            Callback.RethrowPending();
            string options = string.Join(' ', NativeRuntime.UserOptions);
            string suspects = options == "" ? "" : $"; the options given were {options}";
            throw new NativeException($"PETSc error {code}: {Marshal.PtrToStringUTF8(tf_last_error())}{suspects}");
        }
    }

    [LibraryImport(Library)]
    public static partial int tf_share_mpi_symbols();

    [LibraryImport(Library)]
    public static partial int tf_initialize(int argc, nint* argv);

    [LibraryImport(Library)]
    public static partial int tf_finalize();

    [LibraryImport(Library)]
    public static partial int tf_versions(Span<byte> text, int capacity);

    [LibraryImport(Library)]
    public static partial int tf_options(Span<byte> text, int capacity, out int length);

    [LibraryImport(Library)]
    public static partial int tf_allocated_bytes(out double bytes);

    [LibraryImport(Library)]
    public static partial int tf_matrix_create(
        int comm,
        int rows,
        ReadOnlySpan<int> rowStart,
        ReadOnlySpan<int> columns,
        out nint matrix
    );

    [LibraryImport(Library)]
    public static partial int tf_matrix_assign(nint matrix, ReadOnlySpan<double> values);

    [LibraryImport(Library)]
    public static partial int tf_matrix_destroy(nint matrix);

    [LibraryImport(Library)]
    public static partial int tf_halo_create(
        int comm,
        int owned,
        int ghostCount,
        ReadOnlySpan<int> ghosts,
        out nint halo
    );

    [LibraryImport(Library)]
    public static partial int tf_halo_extend(nint halo, ReadOnlySpan<double> owned, Span<double> extended);

    [LibraryImport(Library)]
    public static partial int tf_halo_destroy(nint halo);

    [LibraryImport(Library)]
    public static partial int tf_factor_create(nint matrix, int kept, out nint factor);

    [LibraryImport(Library)]
    public static partial int tf_factor_complement(nint factor, Span<double> values);

    [LibraryImport(Library)]
    public static partial int tf_factor_compute(nint factor, out int negatives);

    [LibraryImport(Library)]
    public static partial int tf_factor_solve(nint factor, ReadOnlySpan<double> right, Span<double> solution);

    [LibraryImport(Library)]
    public static partial int tf_factor_destroy(nint factor);

    [LibraryImport(Library)]
    public static partial int tf_newton_create(
        nint matrix,
        Callback.Native* callbacks,
        int iterations,
        out nint newton
    );

    [LibraryImport(Library)]
    public static partial int tf_newton_solve(
        nint newton,
        Span<double> x,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        out int iterations
    );

    [LibraryImport(Library)]
    public static partial int tf_newton_destroy(nint newton);

    [LibraryImport(Library)]
    public static partial int tf_tao_create(
        int comm,
        int size,
        Callback.Native* evaluate,
        int memory,
        double tolerance,
        int iterations,
        out nint tao
    );

    [LibraryImport(Library)]
    public static partial int tf_tao_solve(
        nint tao,
        int bounded,
        Span<double> x,
        ReadOnlySpan<double> lower,
        ReadOnlySpan<double> upper,
        out int iterations
    );

    [LibraryImport(Library)]
    public static partial int tf_tao_destroy(nint tao);

    [LibraryImport(Library)]
    public static partial int tf_eigen_create(
        int communicator,
        int rows,
        Callback.Native* multiply,
        Callback.Native* solve,
        int wanted,
        int basis,
        double tolerance,
        int restarts,
        out nint eigen
    );

    [LibraryImport(Library)]
    public static partial int tf_eigen_solve(nint eigen, double shift, ReadOnlySpan<double> start, out int converged);

    [LibraryImport(Library)]
    public static partial int tf_eigen_vector(nint eigen, int index, Span<double> vector);

    [LibraryImport(Library)]
    public static partial int tf_eigen_destroy(nint eigen);

    [LibraryImport(Library)]
    public static partial int tf_dense_eigen(int size, Span<double> matrix, Span<double> values);

    [LibraryImport(Library)]
    public static partial int tf_dense_is_positive_definite(int size, Span<double> matrix);

    [LibraryImport(Library)]
    public static partial int tf_dense_factor(int size, Span<double> matrix, Span<long> pivots, out int negatives);

    [LibraryImport(Library)]
    public static partial int tf_dense_solve(
        int size,
        ReadOnlySpan<double> factor,
        ReadOnlySpan<long> pivots,
        Span<double> right
    );

    [LibraryImport(Library)]
    public static partial int tf_plex_partition(
        int comm,
        int vertexCount,
        ReadOnlySpan<double> points,
        int cellCount,
        ReadOnlySpan<int> cells,
        ReadOnlySpan<int> partSizes,
        ReadOnlySpan<int> partCells,
        Plex.Lists* lists
    );

    [LibraryImport(Library)]
    public static partial int tf_lists_destroy(Plex.Lists* lists);

    [LibraryImport(Library)]
    private static partial nint tf_last_error();
}
