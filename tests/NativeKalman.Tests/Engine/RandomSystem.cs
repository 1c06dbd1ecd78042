using NativeKalman.Engine;
using NativeKalman.StateSpace;

namespace NativeKalman.Tests.Engine;

/// <summary>
/// Draws a system and its data. The seed decides the shape: of each ten, five are small, one has more series than
/// states, one has middling and one many states, and two are long enough to reach the steady state. Every
/// fourth ten has sparse matrices.
/// </summary>
internal sealed class RandomSystem
{
    private readonly Random random;
    private readonly int m;
    private readonly int steps;
    private readonly int series;
    private readonly bool isLong;
    private readonly bool isSparse;
    private readonly List<string> traits = [];

    public RandomSystem(int seed, int attempt)
    {
        random = RandomSource.Create(seed, attempt);
        int turn = seed / 10;
        isLong = seed % 10 >= 8;
        isSparse = turn % 4 == 2;
        traits.AddRange(isSparse ? ["sparse"] : []);
        (m, steps, series) = (seed % 10) switch
        {
            < 5 when isSparse => (Between(3, 14), Between(14, 24), Between(1, 3)),
            6 when isSparse => (Between(10, 18), Between(20, 30), Between(1, 2)),
            7 when isSparse => (Between(25, 34), Between(8, 10), Between(2, 12)),
            < 5 => (1 + ((seed + (3 * turn)) % 8), Between(1, 14), Between(1, 6)),
            5 => (Between(1, 12), Between(2, 6), Between(20, 70)),
            6 => (9 + (turn % 12), Between(3, 10), Between(2, 24)),
            7 => (turn % 5 == 4 ? Between(64, 72) : Between(21, 42), Between(3, 6), Between(3, 50)),
            8 => (turn % 8 == 3 ? Between(12, 17) : Between(1, 5), Between(100, 140), Between(1, 3)),
            _ => (Between(1, 12), Between(45, 60), Between(4, 8)),
        };
        Unit = Chance(0.25, "other units") ? Math.Pow(10, Between(-8, 8)) : 1;
        KalmanSystem system = WithStart(WithRows(Dynamics()));
        if (system.Diffuse.Span.Contains(true) && system.Rows > 2 && turn % 3 > 0)
        {
            system = WithLikeRows(system, thenExact: !isLong && system.SignalSize > 2 && turn % 3 == 1);
        }

        System = system with { Values = Hide(system, SystemSimulator.DrawValues(system, random)) };
        View =
            Chance(0.3, "view") ? Sums()
            : Chance(0.2, "weighted view") ? WeightedSums(Between(1, m))
            : default;
    }

    public KalmanSystem System { get; }

    public StateSums View { get; }

    /// <summary>The size of a typical value.</summary>
    public double Unit { get; }

    public override string ToString() =>
        $"m = {m}, n = {steps}, p = {System.Series}, q = {System.SignalSize}, block {System.Block}; "
        + $"{string.Join(", ", traits)}";

    private int Between(int least, int most) => random.Next(least, most + 1);

    private bool Chance(double probability, string trait)
    {
        bool happens = random.NextDouble() < probability;
        traits.AddRange(happens ? [trait] : []);
        return happens;
    }

    private double[] Gaussians(int count, double scale) => Plain.Make(count, _ => scale * random.NextGaussian());

    private StateSums Sums()
    {
        int count = Between(1, m);
        int[] target = Plain.Make(m, i => i < count ? i : random.Next(-1, count));
        random.Shuffle(target);
        return new StateSums(target, count);
    }

    private StateSums WeightedSums(int count) => new(default, count) { Weights = Gaussians(count * m, 1) };

    /// <summary>A table of matrices in diagonal blocks.</summary>
    private double[] Table(int entries, int block, Func<int, double[][]> draw)
    {
        double[] table = new double[entries * m * block];
        for (int column = 0; column < entries * m; )
        {
            double[][] part = draw(Math.Min(block, m - (column % m)));
            for (int j = 0; j < part.Length; j++, column++)
            {
                Plain.Make(part.Length, i => part[i][j]).CopyTo(table, column * block);
            }
        }

        return table;
    }

    /// <summary>
    /// An orthogonal matrix with its rows scaled: neither symmetric nor normal, but well conditioned.
    /// </summary>
    private double[][] Transition(int size)
    {
        if (isSparse)
        {
            return RandomStructure.Transition(random, size, stable: isLong);
        }

        double[][] rows = Plain.Make(size, _ => Gaussians(size, 1));
        for (int i = 0; i < size; i++)
        {
            foreach (double[] earlier in rows[..i])
            {
                Plain.Add(-Plain.Dot(earlier, rows[i]) / Plain.Dot(earlier, earlier), earlier, rows[i]);
            }

            double scale = ((isLong ? 0.4 : 0.65) + (0.45 * random.NextDouble())) / Plain.Norm(rows[i]);
            rows[i] = Array.ConvertAll(rows[i], entry => scale * entry);
        }

        return rows;
    }

    private double[][] Covariance(int size, bool singular)
    {
        int rank = singular ? random.Next(size + 1) : size + 2;
        double[][] root = Plain.Make(size, _ =>
            Gaussians(rank, singular && random.Next(5) == 0 ? 0 : Unit / Math.Sqrt(size))
        );
        return Plain.TimesTransposed(root, root);
    }

    private KalmanSystem Dynamics()
    {
        int block = Chance(isSparse ? 0.15 : 0.4, "blocks") ? Between(1, Math.Min(m, 4)) : m;
        int entries = Chance(isSparse ? 0.2 : 0.5, "table") ? Between(2, 4) : 1,
            change = Between(steps / 2, steps);
        bool singular = Chance(isSparse ? 0.8 : 0.25, "singular Q");
        int processBlock = Chance(0.25, "other blocks in Q") ? Math.Min(m, Between(1, 2 * m)) : block;
        return new KalmanSystem
        {
            States = m,
            Steps = steps,
            Block = block,
            ProcessBlock = processBlock,
            Transitions = Table(entries, block, Transition),
            ProcessCovariances = Table(entries, processBlock, size =>
                isSparse && singular ? RandomStructure.Covariance(random, size, Unit) : Covariance(size, singular)
            ),
            StateIntercepts = Gaussians(Chance(isSparse ? 0.2 : 0.5, "intercepts") ? entries * m : 0, Unit),
            TransitionIndex = Plain.Make(entries > 1 ? steps : 0, t =>
                isLong ? (t < change ? 1 : 0) : random.Next(entries)
            ),
            Signal = Chance(0.25, "signal map") ? Sums() : default,
            Values = default,
            Loadings = default,
            Noise = default,
            InitialCovariance = default,
        };
    }

    private KalmanSystem WithRows(KalmanSystem system)
    {
        bool own = !isLong && Chance(0.3, "a row per value");
        int[] start = new int[steps + 1];
        for (int t = 0; t < steps; t++)
        {
            start[t + 1] = start[t] + (own ? Between(0, series + 1) : series);
        }

        int rows = own ? start[^1] : series,
            q = system.SignalSize;
        double[] loadings = isSparse
            ? [.. Enumerable.Range(0, rows).SelectMany(_ => RandomStructure.Row(random, q))]
            : Gaussians(rows * q, 1 / Math.Sqrt(q));
        double[] noise = Plain.Make(rows, _ => Unit * Unit * Math.Exp(random.NextGaussian()) / 2);

        // Exact values with a singular Q can make the filter itself unstable, so that no method keeps its digits for
        // long.
        if (!(isLong && traits.Contains("singular Q")) && Chance(0.3, "zero noise"))
        {
            bool repeat = Chance(0.3, "a redundant value");
            for (int t = 0; t < (own ? steps : 1); t++)
            {
                MakeExact(loadings.AsSpan(start[t] * q), noise.AsSpan(start[t]..start[t + 1]), q, repeat);
            }
        }

        return system with
        {
            Series = own ? 0 : series,
            StepStart = own ? start : default,
            Loadings = loadings,
            Noise = noise,
            Offsets = Gaussians(Chance(0.5, "offsets") ? rows : 0, 3 * Unit),
        };
    }

    private void MakeExact(Span<double> loadings, Span<double> noise, int q, bool repeat)
    {
        int[] order = Plain.Make(noise.Length, i => i);
        random.Shuffle(order);
        foreach (int row in order.Take(Between(1, Math.Min(q, 3))))
        {
            noise[row] = 0;
        }

        if (repeat && order.Length > 1)
        {
            noise[order[^1]] = 0;
            for (int i = 0; i < q; i++)
            {
                loadings[(order[^1] * q) + i] = -1.7 * loadings[(order[0] * q) + i];
            }
        }
    }

    private KalmanSystem WithStart(KalmanSystem system)
    {
        double share =
            Chance(0.15, "diffuse") ? 1
            : Chance(0.25, "mixed start") ? 0.4
            : 0;
        bool singular = !isLong && Chance(0.15, "singular start");
        return system with
        {
            InitialMean = Gaussians(Chance(0.7, "start mean") ? m : 0, Unit),
            InitialCovariance = Table(1, m, size => Covariance(size, singular)),
            Diffuse = Plain.Make(share > 0 ? m : 0, _ => random.NextDouble() < share),
        };
    }

    /// <summary>
    /// The second row of loadings barely differs from the first, so the filter gathers information. A third without
    /// noise, at right angles to the first, sees only diffuse states and makes it settle that information within the
    /// step.
    /// </summary>
    private KalmanSystem WithLikeRows(KalmanSystem system, bool thenExact)
    {
        traits.Add(thenExact ? "like rows, then an exact one" : "like rows");
        double[] loadings = system.Loadings.ToArray();
        int q = system.SignalSize;
        double[] first = loadings[..q],
            third = loadings[(2 * q)..(3 * q)];
        Plain.Make(q, i => first[i] + (0.07 * loadings[q + i])).CopyTo(loadings, q);
        if (!thenExact)
        {
            return system with { Loadings = loadings };
        }

        Plain.Add(-Plain.Dot(first, third) / Plain.Dot(first, first), first, loadings.AsSpan(2 * q, q));
        double[] noise = [Unit * Unit, Unit * Unit / 2, 0, .. system.Noise.Span[3..]];
        return system with { Loadings = loadings, Noise = noise, Diffuse = Plain.Make(m, _ => true) };
    }

    /// <summary>A long system keeps its pattern until the covariance has settled, and breaks it once.</summary>
    private double[] Hide(KalmanSystem system, double[] values)
    {
        double share = Chance(0.75, "missing values") ? 0.05 + (0.4 * random.NextDouble()) : 0;
        int absent = series > 1 && Chance(0.15, "an empty series") ? random.Next(series) : -1;
        int gap = Between(steps / 2, steps * 3 / 4),
            gapEnd = gap + Between(1, 4);
        for (int t = 0; t < steps; t++)
        {
            double chance =
                isLong ? (t >= gap && t < gapEnd ? 2 * share : 0)
                : random.NextDouble() < share / 3 ? 1
                : share;
            for (int first = Reading.First(system, t), k = first; k < Reading.First(system, t + 1); k++)
            {
                values[k] = k - first == absent || random.NextDouble() < chance ? double.NaN : values[k];
            }
        }

        return values;
    }
}
