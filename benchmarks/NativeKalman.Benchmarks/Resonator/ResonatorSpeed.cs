using NativeKalman.Engine;
using NativeKalman.Resonators;

namespace NativeKalman.Benchmarks.Resonator;

/// <summary>
/// A step beside statsmodels' on the same system, in processor time. The peer is handed its data collapsed; our time
/// includes the collapsing, the discretisation and the field at every site.
/// </summary>
internal static class ResonatorSpeed
{
    private const int Steps = 12;

    public static void Run(string[] arguments)
    {
        string name = arguments.FirstOrDefault() ?? "sphere";
        (ResonatorModel model, FieldSeries data) = PaperSizes.Named(name, Steps);
        KalmanSystem system = new ResonatorSystem(model, new FieldSteps(model.Basis, data)).Value;
        int table = 2 * system.States;
        double[] OfSteps(ReadOnlyMemory<double> entries) =>
            [
                .. Enumerable
                    .Range(1, Steps)
                    .SelectMany(step =>
                        entries.Slice(system.TransitionIndex.Span[Math.Min(step, Steps - 1)] * table, table).ToArray()
                    ),
            ];

        Dictionary<string, double[]> peer = new Peer("resonator_step.py")
            .With("steps", Steps)
            .With("size", model.Basis.Size)
            .With("drifts", model.Components.Any(component => component.Track is not null) ? 1 : 0)
            .With("transitions", OfSteps(system.Transitions))
            .With("covariances", OfSteps(system.ProcessCovariances))
            .With("start", system.InitialCovariance.Span)
            .With("loadings", system.Loadings.Span)
            .With("values", [.. data.Series.Values.ToArray().Select(value => value - model.Mean)])
            .With("noise", model.NoiseVariance)
            .Run();
        double logLikelihood = 0;
        Estimates? field = null;
        double Best(Action work) => Enumerable.Range(0, 4).Min(_ => ResonatorScale.ProcessorSeconds(work));
        double[] ours = [Best(() => logLikelihood = model.LogLikelihood(data)), Best(() => field = model.Smooth(data))];

        var results = new MarkdownTable("Case", "Pass", "Ours, a step", "statsmodels", "Ratio", "Relative difference");
        void Row(string pass, double own, double theirs, double difference) =>
            results.Row(
                name,
                pass,
                MarkdownTable.Time(own / Steps),
                MarkdownTable.Time(theirs / Steps),
                MarkdownTable.Ratio(theirs, own),
                $"{Math.Abs(difference):0e0}"
            );
        Row("filter", ours[0], peer["filter_seconds"][0], (logLikelihood / peer["log_likelihood"][0]) - 1);
        Row(
            "filter and smoother",
            ours[1],
            peer["smooth_seconds"][0],
            peer["variances"].Select((v, i) => Math.Abs((field!.Variances.Span[i] / v) - 1)).Max()
        );
    }
}
