namespace ThinFilm.Hpc.Cases;

/// <summary>Suggestions for misspelt names.</summary>
internal static class Spelling
{
    /// <summary>The candidate fewest edits away, or one that differs only in its section; null if none is close.</summary>
    public static string? Nearest(string written, IEnumerable<string> candidates)
    {
        const int LongestName = 80;
        static string Leaf(string key) => key[(key.LastIndexOf('.') + 1)..];
        return written.Length > LongestName
            ? null
            : candidates
                .Select(candidate =>
                    (
                        candidate,
                        Edits: Math.Min(Distance(written, candidate), 2 + Distance(Leaf(written), Leaf(candidate)))
                    )
                )
                .Where(pair => pair.Edits <= Math.Max(2, (Leaf(written).Length + 2) / 3))
                .OrderBy(pair => pair.Edits)
                .Select(pair => pair.candidate)
                .FirstOrDefault();
    }

    // Levenshtein's.
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++)
            {
                (diagonal, row[j]) = (
                    row[j],
                    Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == b[j - 1] ? 0 : 1))
                );
            }
        }

        return row[^1];
    }
}
