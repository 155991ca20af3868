using System.Runtime.InteropServices;
using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Hpc.Archive;

/// <summary>Applies frames to an HDF5 file, gathering small rows so that HDF5 sees few writes.</summary>
internal sealed class FrameSink(Hdf5File file)
{
    private const int MostPendingNumbers = 4096;
    private const int MostPendingTexts = 512;

    private readonly Dictionary<string, Pending> appended = [];
    private readonly Dictionary<(EntryKind, string), Entry> latest = [];

    public void Apply(Frame frame)
    {
        foreach (var entry in frame.Entries)
        {
            if (entry.Kind != EntryKind.Append)
            {
                latest[(entry.Kind, entry.Path)] = entry;
                continue;
            }

            ref var pending = ref CollectionsMarshal.GetValueRefOrAddDefault(appended, entry.Path, out _);
            pending ??= new Pending(file.EnsureDataset(entry.Path, entry.Type, entry.RowShape), entry.Type);
            pending.Add(entry);
        }
    }

    public void Finish()
    {
        foreach (var pending in appended.Values)
        {
            pending.Write();
        }

        foreach (var entry in latest.Values)
        {
            if (entry.Kind == EntryKind.Replace)
            {
                Replace(entry);
            }
            else if (entry.Type == StoredType.Text)
            {
                file.SetAttribute(entry.Path, entry.Text);
            }
            else
            {
                file.SetAttribute(entry.Path, (int)entry.Numbers[0]);
            }
        }

        file.Flush();
    }

    private void Replace(Entry entry)
    {
        file.Remove(entry.Path);
        if (entry.Type == StoredType.Text)
        {
            file.EnsureDataset(entry.Path, entry.Type, []).Write(0, entry.Text.Split('\0'));
        }
        else
        {
            file.EnsureDataset(entry.Path, entry.Type, entry.RowShape, entry.Numbers.Length)
                .Write(0, entry.Type, entry.Numbers);
        }
    }

    private sealed class Pending(Hdf5Dataset dataset, StoredType type)
    {
        private readonly List<double> numbers = [];
        private readonly List<string> texts = [];

        public void Add(Entry entry)
        {
            if (type == StoredType.Text)
            {
                texts.Add(entry.Text);
            }

            numbers.AddRange(entry.Numbers);
            if (numbers.Count >= MostPendingNumbers || texts.Count >= MostPendingTexts)
            {
                Write();
            }
        }

        public void Write()
        {
            if (type == StoredType.Text)
            {
                dataset.Write(dataset.Rows, texts);
            }
            else
            {
                dataset.Write(dataset.Rows, type, CollectionsMarshal.AsSpan(numbers));
            }

            numbers.Clear();
            texts.Clear();
        }
    }
}
