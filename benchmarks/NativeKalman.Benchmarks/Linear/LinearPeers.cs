using NativeKalman.StateSpace;

namespace NativeKalman.Benchmarks.Linear;

/// <summary>A peer's best times in seconds, with NaN for what it does not compute.</summary>
internal sealed record PeerTimes(string Name, double Likelihood, double States, double Gradient);

/// <summary>Runs the peers on a case, and holds our answers to theirs.</summary>
internal static class LinearPeers
{
    private const double Exact = 1e-7;

    /// <summary>The JAX scan has a large variance in place of a diffuse start, which costs it digits.</summary>
    private const double NearlyDiffuse = 1e-3;

    /// <summary>Those that the arguments name, or else all that can run the case.</summary>
    public static PeerTimes[] Run(LinearCase sample, Backend backend, string[] arguments)
    {
        (string Name, string Script, double Tolerance)[] peers =
        [
            ("statsmodels", "linear_statsmodels.py", Exact),
            ("JAX", "linear_jax.py", sample.Model.Start.Diffuse.Length > 0 ? NearlyDiffuse : Exact),
            ("R", "arima.R", Exact),
        ];
        bool every = !arguments.Contains("--no-peers") && !peers.Any(peer => arguments.Contains(peer.Name));
        return
        [
            .. peers
                .Where(peer => (every || arguments.Contains(peer.Name)) && (peer.Name != "R" || sample.IsArma))
                .Select(peer => Run(peer.Name, peer.Script, peer.Tolerance, sample, backend)),
        ];
    }

    private static PeerTimes Run(string name, string script, double tolerance, LinearCase sample, Backend backend)
    {
        LinearModel model = sample.Model;
        Slot noise = model.HasCorrelatedNoise ? Slot.NoiseCovariance : Slot.NoiseVariance;
        Dictionary<string, double[]> peer = new Peer(script)
            .With("transition", model.Definition.Transition.Entries)
            .With("processCovariance", model.Definition.ProcessCovariance.Entries)
            .With("loadings", model.Definition.Loadings.Entries)
            .With("noise", model.Definition[noise].Entries)
            .With("mean", model.Start.Mean)
            .With("covariance", model.Start.Covariance)
            .With("diffuse", model.Start.Diffuse.Length > 0 ? 1 : 0)
            .With("freeTransition", sample.IsFree(Slot.Transition) ? 1 : 0)
            .With("freeLoadings", sample.IsFree(Slot.Loadings) ? 1 : 0)
            .With("values", sample.Data.Values.Span)
            .Run();
        sample.SmoothStates(backend);
        Check("logLikelihood", [sample.LogLikelihood(backend)]);
        Check("means", sample.Means);
        Check("variances", sample.Variances);
        Check("noiseGradient", sample.Gradient(backend)[noise]);
        return new(name, Seconds("likelihood"), Seconds("smooth"), Seconds("gradient"));

        // A peer may leave out the first rows.
        void Check(string what, double[] ours)
        {
            if (peer.TryGetValue(what, out double[]? theirs))
            {
                Agreement.Require($"{what} of {sample} in {name}", theirs, ours.AsSpan(^theirs.Length), tolerance);
            }
        }

        double Seconds(string call) => peer.GetValueOrDefault(call + "Seconds")?[0] ?? double.NaN;
    }
}
