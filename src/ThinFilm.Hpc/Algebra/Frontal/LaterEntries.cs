namespace ThinFilm.Hpc.Algebra.Frontal;

/// <summary>For each unknown, the entries of its row whose columns are eliminated after it, and then its diagonal.</summary>
internal sealed class LaterEntries
{
    private readonly int[] start;
    private readonly (int Entry, int Column)[] entries;

    public LaterEntries(SparsityPattern pattern, Front[] fronts)
    {
        int[] place = new int[pattern.Layout.Owned];
        Array.Fill(place, int.MaxValue);
        int next = 0;
        foreach (var front in fronts)
        {
            foreach (int unknown in front.Unknowns.AsSpan(0, front.Pivots))
            {
                place[unknown] = next++;
            }
        }

        start = new int[place.Length + 1];
        var found = new List<(int, int)>((pattern.Entries + place.Length) / 2);
        for (int row = 0; row < place.Length; start[++row] = found.Count)
        {
            for (int k = pattern.RowStart[row]; k < pattern.RowStart[row + 1]; k++)
            {
                if (place[pattern.Columns[k]] > place[row])
                {
                    found.Add((k, pattern.Columns[k]));
                }
            }

            found.Add((pattern.Diagonal[row], row));
        }

        entries = [.. found];
    }

    public ReadOnlySpan<(int Entry, int Column)> this[int unknown] =>
        entries.AsSpan(start[unknown]..start[unknown + 1]);
}
