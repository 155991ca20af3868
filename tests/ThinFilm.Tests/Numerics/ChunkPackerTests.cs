using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Tests.Numerics;

public class ChunkPackerTests : InProcess
{
    /// <summary>Whole chunks, parts of one, and rows that are added to a part later, as HDF5's own filters read them.</summary>
    [Test]
    public void RowsComeBackToTheBit(
        [Values(3, 801, 20_001)] int rowLength,
        [Values("noise", "smooth", "repeated", "zero")] string kind
    )
    {
        var random = new Random(rowLength);
        double Value(int k) =>
            kind switch
            {
                "noise" => BitConverter.Int64BitsToDouble(random.NextInt64()),
                "smooth" => Math.Sin(1e-3 * k),
                "repeated" => Math.Sin(k % rowLength),
                _ => 0,
            };
        using var scratch = new Scratch();
        string path = scratch.PathOf("rows.h5");
        var written = new List<double>();
        foreach (int values in new[] { 40_000, 1, 25_000 })
        {
            using var file = written.Count == 0 ? Hdf5File.Create(path) : Hdf5File.Open(path, writable: true);
            var dataset = file.EnsureDataset("rows", StoredType.Real, [rowLength]);
            Assert.That(dataset.ValuesToFillChunk, Is.Not.Null, "it is packed");
            foreach (int count in new[] { dataset.ValuesToFillChunk!.Value, ((values / rowLength) + 1) * rowLength })
            {
                double[] rows = [.. Enumerable.Range(written.Count, count).Select(Value)];
                dataset.Write(dataset.Rows, StoredType.Real, rows);
                written.AddRange(rows);
            }
        }

        using var stored = Hdf5File.Open(path);
        var bits = stored.Dataset("rows").Read().Select(BitConverter.DoubleToInt64Bits);
        Assert.That(bits.SequenceEqual(written.Select(BitConverter.DoubleToInt64Bits)));
    }
}
