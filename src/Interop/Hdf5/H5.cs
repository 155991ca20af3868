using System.Runtime.InteropServices;

namespace ThinFilm.Interop.Hdf5;

/// <summary>The libhdf5 calls that the archive needs, under their C names. Identifiers are 64-bit from HDF5 1.10 on.</summary>
internal static unsafe partial class H5
{
    public const long Default = 0;

    private const string Library = NativeLibraries.Hdf5;
    private const StringMarshalling Utf8 = StringMarshalling.Utf8;

    private static readonly Lazy<Identifiers> Started = new(Start);

    /// <summary>Reading this loads and starts the library.</summary>
    public static Identifiers Ids => Started.Value;

    public static long Check(long result) =>
        result >= 0 ? result : throw new IOException($"HDF5: {Marshal.PtrToStringUTF8(tf_hdf5_last_error())}");

    [LibraryImport(Library)]
    public static partial int tf_hdf5_limit_cache(long access, int bytes);

    [LibraryImport(Library)]
    public static partial int tf_hdf5_disable_locks(long access);

    [LibraryImport(Library)]
    public static partial int H5Zfilter_avail(int filter);

    [LibraryImport(Library)]
    public static partial int H5get_libversion(out uint major, out uint minor, out uint release);

    [LibraryImport(Library)]
    public static partial int H5free_memory(nint memory);

    [LibraryImport(Library)]
    public static partial int H5Idec_ref(long id);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial long H5Fcreate(string name, uint flags, long creation, long access);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial long H5Fopen(string name, uint flags, long access);

    [LibraryImport(Library)]
    public static partial int H5Fflush(long file, int scope);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int H5Lexists(long location, string name, long access);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int H5Ldelete(long location, string name, long access);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial long H5Gcreate2(long location, string name, long linkCreation, long creation, long access);

    [LibraryImport(Library)]
    public static partial long H5Pcreate(long propertyClass);

    [LibraryImport(Library)]
    public static partial int H5Pset_chunk(long creation, int rank, ReadOnlySpan<long> size);

    [LibraryImport(Library)]
    public static partial int H5Pset_shuffle(long creation);

    [LibraryImport(Library)]
    public static partial int H5Pset_deflate(long creation, uint level);

    [LibraryImport(Library)]
    public static partial int H5Pset_cache(long access, int unused, nuint slots, nuint bytes, double preemption);

    [LibraryImport(Library)]
    public static partial int H5Pset_create_intermediate_group(long linkCreation, uint create);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int H5Pset_virtual(
        long creation,
        long space,
        string sourceFile,
        string sourceDataset,
        long sourceSpace
    );

    [LibraryImport(Library)]
    public static partial long H5Screate_simple(int rank, ReadOnlySpan<long> size, ReadOnlySpan<long> maximum);

    [LibraryImport(Library)]
    public static partial int H5Sget_simple_extent_dims(long space, Span<long> size, nint maximum);

    [LibraryImport(Library)]
    public static partial int H5Sselect_hyperslab(
        long space,
        int operation,
        ReadOnlySpan<long> start,
        nint stride,
        ReadOnlySpan<long> count,
        ReadOnlySpan<long> block
    );

    [LibraryImport(Library)]
    public static partial long H5Tcopy(long type);

    [LibraryImport(Library)]
    public static partial int H5Tset_size(long type, nuint size);

    [LibraryImport(Library)]
    public static partial int H5Tset_cset(long type, int characterSet);

    [LibraryImport(Library)]
    public static partial long H5Tenum_create(long baseType);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int H5Tenum_insert(long type, string name, in sbyte value);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial long H5Dcreate2(
        long location,
        string name,
        long type,
        long space,
        long linkCreation,
        long creation,
        long access
    );

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial long H5Dopen2(long location, string name, long access);

    [LibraryImport(Library)]
    public static partial long H5Dget_space(long dataset);

    [LibraryImport(Library)]
    public static partial long tf_hdf5_packed_rows(long dataset);

    [LibraryImport(Library)]
    public static partial int tf_hdf5_write_packed(long dataset, long firstRow, ReadOnlySpan<byte> bytes, long size);

    [LibraryImport(Library)]
    public static partial int H5Dset_extent(long dataset, ReadOnlySpan<long> size);

    [LibraryImport(Library)]
    public static partial int H5Dwrite(
        long dataset,
        long memoryType,
        long memorySpace,
        long fileSpace,
        long transfer,
        void* data
    );

    [LibraryImport(Library)]
    public static partial int H5Dread(
        long dataset,
        long memoryType,
        long memorySpace,
        long fileSpace,
        long transfer,
        void* data
    );

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int H5Aexists(long location, string name);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int H5Adelete(long location, string name);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial long H5Acreate2(
        long location,
        string name,
        long type,
        long space,
        long creation,
        long access
    );

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial long H5Aopen(long location, string name, long access);

    [LibraryImport(Library)]
    public static partial int H5Awrite(long attribute, long memoryType, void* data);

    [LibraryImport(Library)]
    public static partial int H5Aread(long attribute, long memoryType, void* data);

    [LibraryImport(Library)]
    private static partial int tf_hdf5_start(out Identifiers identifiers);

    [LibraryImport(Library)]
    private static partial nint tf_hdf5_last_error();

    private static Identifiers Start()
    {
        NativeLibraries.Load(Library);
        Check(tf_hdf5_start(out var identifiers));
        return identifiers;
    }

    /// <summary>TfIdentifiers in hdf5_glue.c.</summary>
    internal readonly record struct Identifiers(
        long Float64,
        long Int32,
        long Int8,
        long Text,
        long DatasetCreation,
        long LinkCreation,
        long FileAccess
    );

    /// <summary>Any identifier, checked when made and released when disposed.</summary>
    internal readonly struct Owned(long id) : IDisposable
    {
        private readonly long id = Check(id);

        public static implicit operator long(Owned owned) => owned.id;

        public void Dispose() => _ = H5Idec_ref(id);
    }
}
