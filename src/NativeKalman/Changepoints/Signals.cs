namespace NativeKalman.Changepoints;

/// <summary>Turns a change in level, spread or correlation into a step in some sequence's mean.</summary>
internal sealed class Signals(RankedData data, Backend backend)
{
    private const int LongestGap = 3;

    private readonly Components levels = new(data.Tabulate(Transforms.Clip), backend);
    private readonly Components errors = new(data.Tabulate(Transforms.RankErrors), backend);

    /// <summary>How many sequences there are.</summary>
    public int Count =>
        (2 * data.Table.Width) + levels.Count + Math.Min(1, errors.Count) + (errors.Count * (errors.Count + 1) / 2);

    /// <summary>The sequences over some rows, with NaN for a hole, and the kind of change that each shows.</summary>
    public IEnumerable<(ChangeKind Kind, double[] Values)> Over(int start, int split, int end)
    {
        (double[][] columns, double[][] components, _) = levels.Over(start, split, end);
        foreach (double[] level in components.Concat(columns.Where(column => !HasGap(column, split - start))))
        {
            yield return (ChangeKind.Level, level);
        }

        (columns, components, double[][] members) = errors.Over(start, split, end);
        foreach (double[] column in columns)
        {
            yield return (ChangeKind.Spread, Array.ConvertAll(column, Math.Abs));
        }

        if (members.Length > 0)
        {
            yield return (ChangeKind.Spread, MeanSize(members));
        }

        for (int i = 0; i < components.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                yield return (ChangeKind.Correlation, RootOfProduct(components[i], components[j]));
            }
        }
    }

    /// <summary>Whether a hole lies across the split, over which any drift would seem to jump.</summary>
    private static bool HasGap(double[] column, int split)
    {
        int last = Array.FindLastIndex(column, split - 1, value => !double.IsNaN(value));
        return Array.FindIndex(column, split, value => !double.IsNaN(value)) - last - 1 > LongestGap;
    }

    private static double[] MeanSize(double[][] columns)
    {
        double[] sizes = new double[columns[0].Length];
        foreach (double[] column in columns)
        {
            for (int k = 0; k < sizes.Length; k++)
            {
                sizes[k] += Math.Abs(column[k]) / columns.Length;
            }
        }

        return sizes;
    }

    /// <summary>sign(x y) √|x y|, whose tails are no heavier than those of x and y.</summary>
    private static double[] RootOfProduct(double[] x, double[] y)
    {
        double[] roots = new double[x.Length];
        for (int k = 0; k < roots.Length; k++)
        {
            roots[k] = Math.CopySign(Math.Sqrt(Math.Abs(x[k] * y[k])), x[k] * y[k]);
        }

        return roots;
    }
}
