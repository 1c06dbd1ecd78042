using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Benchmarks.Ou;

/// <summary>
/// One search for the 4-factor model of four gut genera, by us and by statsmodels, on one thread each.
/// </summary>
internal static class OuFit
{
    public static void Run()
    {
        TimeSeries data = OuOptima.Proteobacteria;
        var options = new FactorOuFitOptions
        {
            Factors = 4,
            Restarts = 1,
            Threads = 1,
            StandardErrors = false,
        };
        FactorOuFit fit = FactorOuModel.Fit(data, options);

        // The peer starts where our search stands after one step.
        FactorOuFit start = FactorOuModel.Fit(data, options with { MaxIterations = 1 });
        Dictionary<string, double[]> peer = new Peer("ou_fit.py")
            .With("times", data.Timeline.Times.Span)
            .With("values", data.Values.Span)
            .With("theta", start.Model.Theta.ToColumnMajorArray())
            .With("loadings", start.Model.Loadings.ToColumnMajorArray())
            .With("mean", start.Model.Mean.ToArray())
            .With("noise", start.Model.NoiseVariance.ToArray())
            .Run();
        if (!(Math.Abs(peer["start"][0] - start.Summary.LogLikelihood) < 1e-6))
        {
            throw new InvalidOperationException(
                $"At the start statsmodels has {peer["start"][0]}, and we have {start.Summary.LogLikelihood}."
            );
        }

        double seconds = Stopwatches.Best(TimeSpan.FromSeconds(3), () => FactorOuModel.Fit(data, options))[0];
        var table = new MarkdownTable("Program", "Log-likelihood", "Iterations", "Time", "Relative");
        void Row(string name, double value, double iterations, double time) =>
            table.Row(name, $"{value:F3}", iterations, MarkdownTable.Time(time), MarkdownTable.Ratio(time, seconds));
        Row($"NativeKalman, {fit.Summary.Backend}", fit.Summary.LogLikelihood, fit.Summary.Iterations, seconds);
        Row("statsmodels", peer["maximum"][0], peer["iterations"][0], peer["seconds"][0]);
    }
}
