using System.Runtime.InteropServices;
using static ThinFilm.Interop.Hdf5.H5;

namespace ThinFilm.Interop.Hdf5;

/// <summary>A dataset read and written by rows, along its first dimension. Its file disposes it.</summary>
internal sealed unsafe class Hdf5Dataset : IDisposable
{
    private const int MostDimensions = 32;

    private readonly Owned dataset;
    private readonly long[] shape;
    private readonly ChunkPacker packer;

    /// <summary>The rows in a chunk, if the packer can write those; else 0.</summary>
    private readonly int packedRows;

    public Hdf5Dataset(Owned dataset, ChunkPacker packer)
    {
        this.packer = packer;
        packedRows = (int)tf_hdf5_packed_rows(dataset);
        this.dataset = dataset;
        using var space = new Owned(H5Dget_space(dataset));
        long[] size = new long[MostDimensions];
        shape = size[..(int)Check(H5Sget_simple_extent_dims(space, size, 0))];
        RowLength = (int)shape.Skip(1).Aggregate(1L, (a, b) => a * b);
    }

    private delegate int Transfer(
        long dataset,
        long memoryType,
        long memorySpace,
        long fileSpace,
        long transfer,
        void* data
    );

    public int Rows => (int)shape[0];

    public int RowLength { get; }

    /// <summary>How many more values would fill its last chunk, if whole chunks are the quickest to write; else null.</summary>
    public int? ValuesToFillChunk => packedRows > 0 ? (packedRows - (Rows % packedRows)) * RowLength : null;

    /// <summary>Converts and frees a string that HDF5 allocated.</summary>
    public static string TakeText(nint text)
    {
        string value = Marshal.PtrToStringUTF8(text) ?? "";
        _ = H5free_memory(text);
        return value;
    }

    /// <summary>Writes whole rows from the given one on, and makes the last of them the end of the dataset.</summary>
    public void Write(int firstRow, StoredType type, ReadOnlySpan<double> values)
    {
        if (type == StoredType.Flag)
        {
            Write<sbyte>(firstRow, type.Identifier(), Array.ConvertAll(values.ToArray(), value => (sbyte)value));
        }
        else if (packedRows > 0 && firstRow % packedRows == 0)
        {
            WriteChunks(firstRow, values);
        }
        else
        {
            Write(firstRow, Ids.Float64, values);
        }
    }

    public void Write(int firstRow, IEnumerable<string> values)
    {
        nint[] texts = [.. values.Select(Marshal.StringToCoTaskMemUTF8)];
        try
        {
            Write<nint>(firstRow, StoredType.Text.Identifier(), texts);
        }
        finally
        {
            Array.ForEach(texts, Marshal.FreeCoTaskMem);
        }
    }

    public void RemoveLastRow()
    {
        shape[0]--;
        Check(H5Dset_extent(dataset, shape));
    }

    public double[] Read() => Read<double>(0, Rows, Ids.Float64);

    public double[] ReadRow(int row) => Read<double>(row, 1, Ids.Float64);

    public string[] ReadText() => Array.ConvertAll(Read<nint>(0, Rows, StoredType.Text.Identifier()), TakeText);

    public void Dispose() => dataset.Dispose();

    private void WriteChunks(int firstRow, ReadOnlySpan<double> values)
    {
        shape[0] = firstRow + (values.Length / RowLength);
        Check(H5Dset_extent(dataset, shape));
        int size = packedRows * RowLength;
        for (int first = 0; first < values.Length; first += size, firstRow += packedRows)
        {
            var bytes = packer.Pack(values[first..Math.Min(first + size, values.Length)], size, RowLength);
            Check(tf_hdf5_write_packed(dataset, firstRow, bytes, bytes.Length));
        }
    }

    private void Write<T>(int firstRow, long memoryType, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        int rows = values.Length / RowLength;
        shape[0] = firstRow + rows;
        Check(H5Dset_extent(dataset, shape));
        fixed (T* data = values)
        {
            Move(H5Dwrite, firstRow, rows, memoryType, data);
        }
    }

    private T[] Read<T>(int firstRow, int rows, long memoryType)
        where T : unmanaged
    {
        var values = new T[(long)rows * RowLength];
        fixed (T* data = values)
        {
            Move(H5Dread, firstRow, rows, memoryType, data);
        }

        return values;
    }

    private void Move(Transfer transfer, int firstRow, int rows, long memoryType, void* data)
    {
        if (rows == 0)
        {
            return;
        }

        long[] start = [firstRow, .. new long[shape.Length - 1]];
        long[] count = [rows, .. shape.AsSpan(1)];
        using var memory = new Owned(H5Screate_simple(count.Length, count, count));
        using var selection = new Owned(H5Dget_space(dataset));
        Check(H5Sselect_hyperslab(selection, 0, start, 0, count, []));
        Check(transfer(dataset, memoryType, memory, selection, Default, data));
    }
}
