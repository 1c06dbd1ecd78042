namespace NativeKalman.Tests.Engine;

/// <summary>Draws the sparse matrices that people write by hand, as rows.</summary>
internal static class RandomStructure
{
    /// <summary>Trends, seasonals, companions in either orientation and cycles, down the diagonal.</summary>
    public static double[][] Transition(Random random, int m, bool stable)
    {
        double[][] t = Plain.Make(m, _ => new double[m]);
        for (int first = 0, size; first < m; first += size)
        {
            size =
                random.Next(3) == 0 ? random.Next(1, m - first + 1) : Math.Min(m - first, random.Next(3) == 0 ? 2 : m);
            int kind = random.Next(stable ? 2 : 0, 5);
            for (int j = 0; j < size; j++)
            {
                double coefficient =
                    j == size - 1 || random.Next(size) < 3 ? Sign(random) * 0.7 / Math.Min(size, 4) : 0;
                Write(t, first, size, j, kind, coefficient);
            }
        }

        return t;
    }

    /// <summary>A few shocks, each on one to three states.</summary>
    public static double[][] Covariance(Random random, int m, double unit)
    {
        double[][] shocks = Plain.Make(random.Next(1, 4), _ => Row(random, m));
        shocks[0][0] = 1;
        double[][] root = Plain.Make(m, i => Plain.Make(shocks.Length, k => unit * shocks[k][i]));
        return Plain.TimesTransposed(root, root);
    }

    /// <summary>One to three entries that are not zero.</summary>
    public static double[] Row(Random random, int length)
    {
        double[] row = new double[length];
        for (int left = random.Next(1, 4); left > 0; left--)
        {
            row[random.Next(length)] = random.Next(2) == 0 ? 1 : Sign(random) * (0.5 + random.NextDouble());
        }

        return row;
    }

    private static int Sign(Random random) => (2 * random.Next(2)) - 1;

    private static void Write(double[][] t, int first, int size, int j, int kind, double coefficient)
    {
        int at = first + j;
        bool isLast = j == size - 1;
        if (kind == 0 && size <= 2)
        {
            (t[first][at], t[at][at]) = (1, 1);
        }
        else if (kind <= 2)
        {
            t[first][at] = kind == 2 ? coefficient : -1;
            t[isLast ? first : at + 1][at] += isLast ? 0 : 1;
        }
        else if (kind == 3)
        {
            t[at][first] = coefficient;
            t[at][isLast ? first : at + 1] += isLast ? 0 : 1;
        }
        else
        {
            (double sin, double cos) = Math.SinCos(1 + (j / 2));
            t[at][at] = 0.9 * cos;
            t[at][first + Math.Min(j ^ 1, size - 1)] += (j % 2 == 0 ? 0.4 : -0.4) * (isLast && j % 2 == 0 ? 0 : sin);
        }
    }
}
