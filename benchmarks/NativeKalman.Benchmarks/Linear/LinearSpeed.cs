using static NativeKalman.Benchmarks.Frame.MarkdownTable;

namespace NativeKalman.Benchmarks.Linear;

/// <summary>The calls of <c>LinearModel</c> on everyday models, by themselves and beside the peers.</summary>
internal static class LinearSpeed
{
    private const string Model = "Model, states × series × rows, missing";

    public static void Run(string[] arguments)
    {
        Backend backend = arguments.Contains("--managed") ? Backend.Managed : Backend.Native;
        var table = new MarkdownTable(
            Model,
            "Likelihood",
            "States with variances",
            "Smooth",
            "Gradient",
            "New model and likelihood"
        );
        List<object[]> comparisons = [];
        foreach (LinearCase sample in LinearCase.Standard(arguments))
        {
            PeerTimes[] peers = LinearPeers.Run(sample, backend, arguments);
            double[] ours = Stopwatches.Best(
                TimeSpan.FromSeconds(1.5),
                () => sample.LogLikelihood(backend),
                () => sample.SmoothStates(backend),
                () => sample.Smooth(backend),
                () => sample.Gradient(backend),
                () => sample.LogLikelihoodOfNewModel(backend)
            );
            table.Row([sample, .. ours.Select(Time)]);
            comparisons.AddRange(
                peers.Select(peer =>
                    new object[]
                    {
                        sample,
                        peer.Name,
                        Beside(peer.Likelihood, ours[0]),
                        Beside(peer.States, ours[1]),
                        Beside(peer.Gradient, ours[3]),
                    }
                )
            );
        }

        if (comparisons.Count > 0)
        {
            comparisons.ForEach(
                new MarkdownTable(Model, "Peer", "Likelihood", "States with variances", "Gradient").Row
            );
        }
    }

    private static string Beside(double theirs, double ours) =>
        double.IsNaN(theirs) ? "" : $"{Time(theirs)}, {Ratio(theirs, ours)}";
}
