using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;
using NativeKalman.Statistics;

namespace NativeKalman.FunctionalPca;

/// <summary>What the EM iteration updates, in the units of a <see cref="Sample"/>.</summary>
internal sealed class Parameters(
    int size,
    double[] surfaces,
    double[] curves,
    double[] sites,
    Autoregression[] scores,
    double noise
)
{
    /// <summary>The least variance of the noise and of a score's innovations.</summary>
    public const double LeastVariance = 1e-8;

    /// <summary>The weights of μ, μ1 and each component, one after another.</summary>
    public double[] Surfaces => surfaces;

    /// <summary>The weights of ν and then μ2.</summary>
    public double[] Curves => curves;

    /// <summary>Each place's own coefficients in turn; empty without site effects.</summary>
    public double[] Sites => sites;

    public Autoregression[] Scores => scores;

    public double Noise { get; set; } = noise;

    public int Count => scores.Length;

    public int Order => scores[0].Order;

    public Span<double> PlaceEffect => Surface(0);

    public Span<double> Interaction => Surface(1);

    public Span<double> Components => surfaces.AsSpan(2 * size);

    public Span<double> TimeEffect => curves.AsSpan(0, curves.Length / 2);

    public Span<double> InteractionCurve => curves.AsSpan(curves.Length / 2);

    /// <summary>
    /// No mean, a tilted plane for μ1, and the smoothest functions as components with independent scores.
    /// </summary>
    public static Parameters Start(Sample sample, int components, bool siteEffects)
    {
        int n = sample.Surfaces.Size;
        double variance = Math.Max(1, Spans.Dot(sample.Values, sample.Values) / sample.Count);
        var start = new Parameters(
            n,
            new double[n * (2 + components)],
            new double[2 * sample.Curves.Size],
            new double[siteEffects ? sample.Places * sample.Curves.SiteSize : 0],
            [
                .. Enumerable
                    .Range(0, components)
                    .Select(j => Autoregression.TryCreate([], j == 0 ? variance : 1.0 / j)!),
            ],
            0.5
        );
        (start.Interaction[1], start.Interaction[2]) = (0.6, 0.8);
        for (int j = 0; j < components; j++)
        {
            start.Component(j)[j] = 1;
        }

        return start;
    }

    public Span<double> Component(int j) => Surface(2 + j);

    public Parameters Copy() => WithOrder(Order);

    public Parameters WithOrder(int order) =>
        new(
            size,
            [.. surfaces],
            [.. curves],
            [.. sites],
            Array.ConvertAll(scores, score => order == Order ? score : score.WithOrder(order)),
            Noise
        );

    /// <summary>The components with the most variance, largest first, each leaning to the positive.</summary>
    public Parameters Leading(int count)
    {
        int[] kept = [.. Enumerable.Range(0, Count).OrderByDescending(j => scores[j].StationaryVariance).Take(count)];
        var leading = new Parameters(
            size,
            [.. PlaceEffect, .. Interaction, .. kept.SelectMany(j => Component(j).ToArray())],
            [.. curves],
            [.. sites],
            [.. kept.Select(j => scores[j])],
            Noise
        );

        // The first three weights are those of 1, x and y on every backend.
        static double SignOf(Span<double> weights) => Math.CopySign(1, weights[..3].ToArray().MaxBy(Math.Abs));
        Spans.Scale(SignOf(Interaction), leading.InteractionCurve);
        for (int k = 1; k < 2 + count; k++)
        {
            Spans.Scale(SignOf(leading.Surface(k)), leading.Surface(k));
        }

        return leading;
    }

    /// <summary>All as one vector, in which the iteration can be extrapolated.</summary>
    public double[] Pack() =>
        [
            .. surfaces,
            .. curves,
            .. sites,
            .. scores.SelectMany(score => score.Coefficients.Append(Math.Log(score.Variance) / 2)),
            Math.Log(Noise) / 2,
        ];

    /// <summary>
    /// A vector like <see cref="Pack"/>'s, put back on the constraints; null if a score is not stationary.
    /// </summary>
    public Parameters? Unpack(double[] vector)
    {
        static double Variance(double logSd) => Math.Max(LeastVariance, Math.Exp(2 * logSd));
        int a = surfaces.Length,
            b = a + curves.Length,
            c = b + sites.Length;
        Autoregression[] processes =
        [
            .. vector[c..^1]
                .Chunk(Order + 1)
                .Select(part => Autoregression.TryCreate(part.AsSpan(..^1), Variance(part[^1])))
                .OfType<Autoregression>(),
        ];
        var unpacked = new Parameters(size, vector[..a], vector[a..b], vector[b..c], processes, Variance(vector[^1]));
        Spans.Normalize(unpacked.Interaction);
        for (int j = 0; j < Count; j++)
        {
            for (int earlier = 0; earlier < j; earlier++)
            {
                Spans.AddScaled(
                    -Spans.Dot(unpacked.Component(earlier), unpacked.Component(j)),
                    unpacked.Component(earlier),
                    unpacked.Component(j)
                );
            }

            Spans.Normalize(unpacked.Component(j));
        }

        return processes.Length == Count && Dense.IsFinite(unpacked.Pack()) ? unpacked : null;
    }

    private Span<double> Surface(int k) => surfaces.AsSpan(k * size, size);
}
