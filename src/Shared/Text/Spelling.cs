namespace NativeKalman.Persistence;

/// <summary>Finds the word that a slip of the keyboard was meant to be.</summary>
internal static class Spelling
{
    /// <summary>The candidate nearest to <paramref name="word"/>, or null if none is near.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        int reach = Math.Clamp(word.Length / 3, 1, 3);
        return candidates
            .Where(candidate => Math.Abs(candidate.Length - word.Length) <= reach)
            .Select(candidate => (candidate, Edits: Distance(word.ToUpperInvariant(), candidate.ToUpperInvariant())))
            .Where(match => match.Edits <= reach)
            .OrderBy(match => match.Edits)
            .Select(match => match.candidate)
            .FirstOrDefault();
    }

    /// <summary>The fewest insertions, deletions, changes and swaps of neighbours that turn a into b.</summary>
    private static int Distance(string a, string b)
    {
        int[,] edits = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                edits[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1),
                            Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
