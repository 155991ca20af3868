using System.Runtime.InteropServices;
using ThinFilm.Interop.Hdf5;

namespace ThinFilm.Hpc.Archive;

/// <summary>Applies frames to an HDF5 file, gathering small rows so that HDF5 sees few writes.</summary>
internal sealed class FrameSink(Hdf5File file)
{
    /// <summary>Lists the datasets whose last row is provisional.</summary>
    private const string ProvisionalAttribute = "provisional_rows";
    private const int MostPendingNumbers = 4096;
    private const int MostPendingTexts = 512;

    private readonly Dictionary<string, Pending> appended = [];
    private readonly Dictionary<(EntryKind, string), Entry> latest = [];

    /// <summary>Provisional rows wait here, since most are retracted. One that is in the file already has no entry.</summary>
    private readonly Dictionary<string, Entry?> provisional = (file.TextAttribute(ProvisionalAttribute) ?? "")
        .Split(' ', StringSplitOptions.RemoveEmptyEntries)
        .ToDictionary(path => path, Entry? (_) => null);

    public void Apply(Frame frame)
    {
        foreach (var entry in frame.Entries)
        {
            if (provisional.ContainsKey(entry.Path))
            {
                KeepProvisionalRows();
            }

            switch (entry.Kind)
            {
                case EntryKind.Append:
                    Append(entry);
                    break;
                case EntryKind.Provisional:
                    provisional[entry.Path] = entry;
                    break;
                case EntryKind.Retract:
                    RetractProvisionalRows();
                    break;
                default:
                    latest[(entry.Kind, entry.Path)] = entry;
                    break;
            }
        }
    }

    public void Finish()
    {
        file.SetAttribute(ProvisionalAttribute, string.Join(' ', provisional.Keys));
        KeepProvisionalRows();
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

    private void Append(Entry entry)
    {
        ref var pending = ref CollectionsMarshal.GetValueRefOrAddDefault(appended, entry.Path, out _);
        pending ??= new Pending(file.EnsureDataset(entry.Path, entry.Type, entry.RowShape), entry.Type);
        pending.Add(entry);
    }

    private void KeepProvisionalRows()
    {
        foreach (var entry in provisional.Values.OfType<Entry>())
        {
            Append(entry);
        }

        provisional.Clear();
    }

    private void RetractProvisionalRows()
    {
        foreach (var (path, entry) in provisional)
        {
            if (entry is null)
            {
                file.Dataset(path).RemoveLastRow();
            }
        }

        provisional.Clear();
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
            if (numbers.Count >= (dataset.ValuesToFillChunk ?? MostPendingNumbers) || texts.Count >= MostPendingTexts)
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
