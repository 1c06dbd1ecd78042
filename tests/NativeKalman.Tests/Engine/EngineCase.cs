using System.Collections.Concurrent;
using System.Globalization;
using NativeKalman.Engine;

namespace NativeKalman.Tests.Engine;

/// <summary>
/// A random system with the oracle's answers, shared by all tests. NKALMAN_TEST_SEEDS=17 or 0..999 chooses other seeds.
/// </summary>
internal sealed class EngineCase
{
    public const double Tolerance = 1e-8;

    private static readonly ConcurrentDictionary<int, Lazy<EngineCase>> Drawn = new();

    private readonly int seed;
    private readonly RandomSystem draw;
    private readonly Lazy<Slope[]> slopes;

    /// <summary>
    /// Draws again until the problem is well conditioned, since only then does the oracle have the digits.
    /// </summary>
    private EngineCase(int seed)
    {
        this.seed = seed;
        DenseOracle trial;
        int attempt = 0;
        do
        {
            draw = new RandomSystem(seed, attempt++);
            trial = new DenseOracle(draw.System, withMoments: false);
        } while (!(trial.SmallestPivot > 1e-4 && trial.SmallestNovelty > 0.03));

        Oracle = new DenseOracle(System, View);
        double step = Math.Min(1e-4, Oracle.SmallestPivot / 200);
        slopes = new(() => Oracle.IsRegular ? Slope.ByDifferences(System, draw.Unit, step, seed) : []);
    }

    public KalmanSystem System => draw.System;

    public StateSums View => draw.View;

    public DenseOracle Oracle { get; }

    /// <summary>A derivative for each part of the system; none where the likelihood is not smooth.</summary>
    public Slope[] Slopes => slopes.Value;

    /// <summary>Some of the moments, a different choice for each seed.</summary>
    public MomentParts SomeParts => (MomentParts)(1 + (seed * 7 % 31));

    public static IEnumerable<EngineCase> All()
    {
        string seeds = Environment.GetEnvironmentVariable("NKALMAN_TEST_SEEDS") ?? "0..159";
        int[] ends = Array.ConvertAll(seeds.Split(".."), end => int.Parse(end, CultureInfo.InvariantCulture));
        return Enumerable
            .Range(ends[0], ends[^1] - ends[0] + 1)
            .Select(seed => Drawn.GetOrAdd(seed, _ => new(() => new EngineCase(seed))).Value);
    }

    /// <summary>Checks every case in every form, and lists the failures, those of the smallest systems first.</summary>
    public static void CheckAll(Action<EngineCase, UpdateForm> check)
    {
        var failures = new List<(int Size, UpdateForm Form, string Text)>();
        foreach (EngineCase sample in All())
        {
            foreach (UpdateForm form in Enum.GetValues<UpdateForm>())
            {
                if (Record.Exception(() => check(sample, form)) is { } error)
                {
                    int size = sample.System.States * (sample.System.Steps + sample.System.Values.Length);
                    failures.Add((size, form, $"{form}, {sample}\n    {error.Message}"));
                }
            }
        }

        IEnumerable<string> counts = failures
            .CountBy(failure => failure.Form)
            .Select(pair => $"{pair.Key} {pair.Value}");
        IEnumerable<string> first = failures.Order().Take(12).Select(failure => failure.Text);
        Assert.True(failures.Count == 0, $"Failures: {string.Join(", ", counts)}\n{string.Join('\n', first)}");
    }

    public override string ToString() => $"seed {seed} ({draw})";

    /// <summary>
    /// Compares an output whose unit is that of the values to the given power. Where NaN is expected, a number with
    /// a unit is undetermined and may be anything.
    /// </summary>
    public void Same(double[] expected, double[] actual, int power, string what, double tolerance = Tolerance)
    {
        double scale = Math.Pow(draw.Unit, power);
        foreach (double entry in expected)
        {
            scale = double.IsFinite(entry) ? Math.Max(scale, Math.Abs(entry)) : scale;
        }

        for (int i = 0; i < expected.Length; i++)
        {
            bool free = power > 0 && double.IsNaN(expected[i]);
            if (!(free || expected[i].Equals(actual[i]) || Math.Abs(expected[i] - actual[i]) <= tolerance * scale))
            {
                Assert.Fail($"{what}[{i}] of {expected.Length} is {actual[i]:R}, expected {expected[i]:R}.");
            }
        }
    }

    public void Same(MomentArrays expected, MomentArrays actual, string what, MomentParts parts = MomentParts.All)
    {
        Compare(MomentParts.Mean, expected.Mean, actual.Mean, 1);
        Compare(MomentParts.Variance, expected.Variance, actual.Variance, 2);
        Compare(MomentParts.Covariance, expected.Covariance, actual.Covariance, 2);
        Compare(MomentParts.SignalMean, expected.SignalMean, actual.SignalMean, 1);
        Compare(MomentParts.SignalVariance, expected.SignalVariance, actual.SignalVariance, 2);

        void Compare(MomentParts part, double[] wanted, double[] got, int power) =>
            Same(parts.HasFlag(part) ? wanted : [], got, power, $"{what}.{part}");
    }

    public void SameLikelihood(double actual) => Same([Oracle.LogLikelihood], [actual], 0, "LogLikelihood");
}
