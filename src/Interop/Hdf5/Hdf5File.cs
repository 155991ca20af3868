using System.Runtime.InteropServices;
using static ThinFilm.Interop.Hdf5.H5;

namespace ThinFilm.Interop.Hdf5;

/// <summary>An HDF5 file in the default format, which every reader opens. Its errors are IOExceptions.</summary>
internal sealed unsafe class Hdf5File : IDisposable
{
    private const uint ReadOnly = 0;
    private const uint ReadWrite = 1;
    private const uint Truncate = 2;
    private const int MetadataCacheBytes = 64 << 10;
    private const int ChunkValues = 1 << 14;
    private const int ChunkRows = 128;
    private const int DeflateFilter = 1;

    /// <summary>Higher levels take much longer over the last digits of a field, which are noise.</summary>
    private const uint DeflateLevel = 1;

    /// <summary>Setting up deflate costs more than it saves on a chunk with fewer values.</summary>
    private const int FewestCompressed = 256;

    private readonly Owned file;
    private readonly ChunkPacker packer = new();
    private readonly Dictionary<string, Hdf5Dataset> datasets = [];

    private Hdf5File(Func<long, long> open)
    {
        using var access = new Owned(H5Pcreate(Ids.FileAccess));
        Check(tf_hdf5_limit_cache(access, MetadataCacheBytes));

        Check(tf_hdf5_disable_locks(access));

        // Rows come in order, so with one chunk in each dataset's cache, each chunk is packed or unpacked once.
        Check(H5Pset_cache(access, 0, 1, ChunkValues * sizeof(double), 1));
        file = new Owned(open(access));
    }

    public static string LibraryVersion
    {
        get
        {
            _ = Ids;
            Check(H5get_libversion(out uint major, out uint minor, out uint release));
            return $"{major}.{minor}.{release}";
        }
    }

    /// <summary>False for a library that was built without zlib.</summary>
    public static bool CanCompress
    {
        get
        {
            _ = Ids;
            return H5Zfilter_avail(DeflateFilter) > 0;
        }
    }

    public static Hdf5File Create(string path) => new(access => H5Fcreate(path, Truncate, Default, access));

    public static Hdf5File Open(string path, bool writable = false) =>
        new(access => H5Fopen(path, writable ? ReadWrite : ReadOnly, access));

    public bool Contains(string path)
    {
        int slash = path.LastIndexOf('/');
        return (slash <= 0 || Contains(path[..slash])) && Check(H5Lexists(file, path, Default)) > 0;
    }

    public void EnsureGroup(string path)
    {
        if (!Contains(path))
        {
            using var group = new Owned(H5Gcreate2(file, path, Default, Default, Default));
        }
    }

    /// <summary>Unlinks a dataset that is not open, if it is there.</summary>
    public void Remove(string path)
    {
        if (Contains(path))
        {
            Check(H5Ldelete(file, path, Default));
        }
    }

    public Hdf5Dataset Dataset(string path) =>
        datasets.TryGetValue(path, out var open)
            ? open
            : datasets[path] = new Hdf5Dataset(new Owned(H5Dopen2(file, path, Default)), packer);

    /// <summary>Opens a dataset that grows by rows, creating it and its groups if need be.</summary>
    /// <param name="expectedValues">The dataset's size, if known; it sets the size of the chunks.</param>
    public Hdf5Dataset EnsureDataset(string path, StoredType type, int[] rowShape, int expectedValues = 0)
    {
        if (datasets.ContainsKey(path) || Contains(path))
        {
            return Dataset(path);
        }

        long[] row = [.. rowShape.Select(size => (long)size)];
        int rowLength = rowShape.Aggregate(1, (a, b) => a * b);
        int mostRows = expectedValues > 0 ? expectedValues / rowLength : ChunkRows;
        long[] chunk = [Math.Clamp(ChunkValues / rowLength, 1, mostRows), .. row];
        using var space = new Owned(H5Screate_simple(chunk.Length, [0, .. row], [-1, .. row]));
        using var links = new Owned(H5Pcreate(Ids.LinkCreation));
        using var creation = new Owned(H5Pcreate(Ids.DatasetCreation));
        Check(H5Pset_create_intermediate_group(links, 1));
        Check(H5Pset_chunk(creation, chunk.Length, chunk));
        if (type != StoredType.Text && chunk[0] * rowLength >= FewestCompressed && CanCompress)
        {
            Check(H5Pset_shuffle(creation));
            Check(H5Pset_deflate(creation, DeflateLevel));
        }

        return datasets[path] = new Hdf5Dataset(
            new Owned(H5Dcreate2(file, path, type.Identifier(), space, links, creation, Default)),
            packer
        );
    }

    /// <summary>
    /// Adds a virtual dataset: a block of another file's dataset, laid into the leading corner of the given shape, with zeros
    /// around it. It stores no values.
    /// </summary>
    /// <param name="filled">The part of the shape that the block fills.</param>
    public void AddView(
        string path,
        long[] shape,
        long[] filled,
        string sourceFile,
        string sourcePath,
        long[] sourceStart,
        long[] sourceCount
    )
    {
        using var space = new Owned(H5Screate_simple(shape.Length, shape, shape));
        using var source = new Owned(
            H5Screate_simple(sourceStart.Length, [.. sourceStart.Zip(sourceCount, (start, count) => start + count)], [])
        );
        using var creation = new Owned(H5Pcreate(Ids.DatasetCreation));

        // As one block, since HDF5 would list many small ones one by one.
        static long[] Ones(long[] size) => Array.ConvertAll(size, _ => 1L);
        Check(H5Sselect_hyperslab(space, 0, new long[shape.Length], 0, Ones(filled), filled));
        Check(H5Sselect_hyperslab(source, 0, sourceStart, 0, Ones(sourceCount), sourceCount));
        Check(H5Pset_virtual(creation, space, sourceFile, sourcePath, source));
        using var view = new Owned(H5Dcreate2(file, path, Ids.Float64, space, Default, creation, Default));
    }

    public void SetAttribute(string name, int value) => WriteAttribute(name, StoredType.Integer, &value);

    public void SetAttribute(string name, string value)
    {
        nint text = Marshal.StringToCoTaskMemUTF8(value);
        try
        {
            WriteAttribute(name, StoredType.Text, &text);
        }
        finally
        {
            Marshal.FreeCoTaskMem(text);
        }
    }

    public int? IntegerAttribute(string name)
    {
        int value;
        return ReadAttribute(name, StoredType.Integer, &value) ? value : null;
    }

    public string? TextAttribute(string name)
    {
        nint text;
        return ReadAttribute(name, StoredType.Text, &text) ? Hdf5Dataset.TakeText(text) : null;
    }

    /// <summary>Writes everything out. Unlike Dispose, it reports a full disk.</summary>
    public void Flush() => Check(H5Fflush(file, 0));

    public void Dispose()
    {
        foreach (var dataset in datasets.Values)
        {
            dataset.Dispose();
        }

        packer.Dispose();
        file.Dispose();
    }

    private void WriteAttribute(string name, StoredType type, void* value)
    {
        if (Check(H5Aexists(file, name)) > 0)
        {
            Check(H5Adelete(file, name));
        }

        using var scalar = new Owned(H5Screate_simple(0, [], []));
        using var attribute = new Owned(H5Acreate2(file, name, type.Identifier(), scalar, Default, Default));
        Check(H5Awrite(attribute, type.Identifier(), value));
    }

    private bool ReadAttribute(string name, StoredType type, void* value)
    {
        if (Check(H5Aexists(file, name)) == 0)
        {
            return false;
        }

        using var attribute = new Owned(H5Aopen(file, name, Default));
        Check(H5Aread(attribute, type.Identifier(), value));
        return true;
    }
}
