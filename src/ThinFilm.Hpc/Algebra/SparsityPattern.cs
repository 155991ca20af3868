using System.Runtime.InteropServices;
using ThinFilm.Interop.Petsc;

namespace ThinFilm.Hpc.Algebra;

/// <summary>The nonzeros in the owned rows of a symmetric matrix, by rows. Columns index the extended vector.</summary>
internal sealed class SparsityPattern
{
    /// <param name="columns">Within each row, in ascending order of their global indices.</param>
    public SparsityPattern(Layout layout, int[] rowStart, int[] columns)
    {
        Layout = layout;
        RowStart = rowStart;
        Columns = columns;
        Diagonal = new int[layout.Owned];
        for (int row = 0; row < layout.Owned; row++)
        {
            Diagonal[row] = Find(row, row);
            HalfBandwidth = Math.Max(HalfBandwidth, columns[rowStart[row + 1] - 1] - row);
        }
    }

    public Layout Layout { get; }

    public int[] RowStart { get; }

    public int[] Columns { get; }

    /// <summary>The position of each row's diagonal entry.</summary>
    public int[] Diagonal { get; }

    /// <summary>Meaningful on one rank only.</summary>
    public int HalfBandwidth { get; }

    public int Entries => Columns.Length;

    /// <summary>Couples every two unknowns that share a group. Negative members are skipped.</summary>
    public static SparsityPattern FromGroups(Layout layout, int[] members, int groupSize)
    {
        var (groupStart, groups) = GroupsOfEachRow(layout.Owned, members, groupSize);
        int[] rowStart = new int[layout.Owned + 1];
        int[] lastRowSeenIn = new int[layout.Extended];
        Array.Fill(lastRowSeenIn, -1);
        var columns = new List<int>(members.Length);
        Comparison<int> byGlobalIndex = (a, b) => layout.GlobalIndex(a) - layout.GlobalIndex(b);
        for (int row = 0; row < layout.Owned; row++)
        {
            foreach (int group in groups.AsSpan(groupStart[row]..groupStart[row + 1]))
            {
                foreach (int column in members.AsSpan(group * groupSize, groupSize))
                {
                    if (column >= 0 && lastRowSeenIn[column] != row)
                    {
                        lastRowSeenIn[column] = row;
                        columns.Add(column);
                    }
                }
            }

            var found = CollectionsMarshal.AsSpan(columns)[rowStart[row]..];
            found.Sort();
            if (found is [.., var last] && last >= layout.Owned)
            {
                found.Sort(byGlobalIndex);
            }

            rowStart[row + 1] = columns.Count;
        }

        return new SparsityPattern(layout, rowStart, [.. columns]);
    }

    public ReadOnlySpan<int> Row(int row) => Columns.AsSpan(RowStart[row]..RowStart[row + 1]);

    public int Find(int row, int column) => RowStart[row] + Row(row).IndexOf(column);

    public PetscMatrix CreatePetscMatrix() =>
        new(Layout.Ranks, RowStart, Array.ConvertAll(Columns, Layout.GlobalIndex));

    private static (int[] Start, int[] Groups) GroupsOfEachRow(int rows, int[] members, int groupSize)
    {
        int[] start = new int[rows + 1];
        foreach (int row in members)
        {
            if ((uint)row < rows)
            {
                start[row + 1]++;
            }
        }

        for (int row = 0; row < rows; row++)
        {
            start[row + 1] += start[row];
        }

        int[] groups = new int[start[rows]];
        int[] next = [.. start];
        for (int k = 0; k < members.Length; k++)
        {
            if ((uint)members[k] < rows)
            {
                groups[next[members[k]]++] = k / groupSize;
            }
        }

        return (start, groups);
    }
}
