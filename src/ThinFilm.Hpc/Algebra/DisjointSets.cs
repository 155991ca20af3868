namespace ThinFilm.Hpc.Algebra;

/// <summary>Numbers from 0, each alone at first, gathered into sets by joining pairs.</summary>
internal sealed class DisjointSets(int count)
{
    /// <summary>For each number, another of its set; following them leads to the one that stands for it.</summary>
    private readonly int[] parent = [.. Enumerable.Range(0, count)];

    public void Join(int member, int into) => parent[Root(member)] = Root(into);

    /// <summary>For each number, the one that stands for its set.</summary>
    public int[] Roots() => [.. Enumerable.Range(0, parent.Length).Select(Root)];

    private int Root(int member)
    {
        while (parent[member] != member)
        {
            parent[member] = parent[parent[member]];
            member = parent[member];
        }

        return member;
    }
}
