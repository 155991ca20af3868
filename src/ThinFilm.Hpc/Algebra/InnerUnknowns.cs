namespace ThinFilm.Hpc.Algebra;

/// <summary>The numbering of a substructure: its inner unknowns, and then those of the seam that they touch.</summary>
internal sealed class InnerUnknowns
{
    private readonly SparsityPattern pattern;
    private readonly int[] local;

    /// <param name="places">Of each extended unknown, its place on the seam, or −1. Some owned row must have none.</param>
    public InnerUnknowns(SparsityPattern pattern, int[] places)
    {
        this.pattern = pattern;
        Rows = [.. Enumerable.Range(0, pattern.Layout.Owned).Where(row => places[row] < 0)];
        var neighbours = Rows.SelectMany(row => pattern.Row(row).ToArray()).Select(column => places[column]);
        Touched = [.. neighbours.Where(place => place >= 0).Distinct().Order()];
        local = Array.ConvertAll(places, place => place < 0 ? -1 : Rows.Length + Array.BinarySearch(Touched, place));
        foreach (var (index, row) in Rows.Index())
        {
            local[row] = index;
        }
    }

    /// <summary>The owned rows that are inner.</summary>
    public int[] Rows { get; }

    /// <summary>The places on the seam of the unknowns that inner rows touch, in ascending order.</summary>
    public int[] Touched { get; }

    /// <summary>The entries of an inner row in the order of this numbering, with where each lies among the pattern's.</summary>
    public (int Column, int Source)[] Entries(int index)
    {
        int first = pattern.RowStart[Rows[index]];
        var entries = new (int Column, int Source)[pattern.Row(Rows[index]).Length];
        for (int k = 0; k < entries.Length; k++)
        {
            entries[k] = (local[pattern.Columns[first + k]], first + k);
        }

        Array.Sort(entries);
        return entries;
    }

    public void Gather(ReadOnlySpan<double> owned, double[] own)
    {
        for (int index = 0; index < Rows.Length; index++)
        {
            own[index] = owned[Rows[index]];
        }
    }

    public void Scatter(double[] own, Span<double> owned)
    {
        for (int index = 0; index < Rows.Length; index++)
        {
            owned[Rows[index]] = own[index];
        }
    }
}
