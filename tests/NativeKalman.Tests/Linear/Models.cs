using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;

namespace NativeKalman.Tests.Linear;

/// <summary>Small models and data that several suites use.</summary>
internal static class Models
{
    /// <summary>T = Z = Q = H = 1, from N(0, 1).</summary>
    public static LinearDefinition Level { get; } =
        new()
        {
            Transition = 1,
            ProcessCovariance = 1,
            Loadings = 1,
            NoiseVariance = 1,
            Initial = InitialState.Known(0, 1),
        };

    public static LinearDefinition Ou { get; } =
        new()
        {
            Drift = -0.5,
            Diffusion = 1,
            Loadings = 1,
            NoiseVariance = 0.25,
            Initial = InitialState.Stationary,
        };

    public static string EconomyPath { get; } = Path.Combine(Paths.Root, "samples", "us-economy.csv");

    public static TimeSeries Economy(params string[] columns) => PlainCsv.Load(EconomyPath).Series(columns);

    public static TimeSeries Series(params double[] values) => new(values, 1);

    public static LinearModel Model(this LinearDefinition definition) => new(definition);

    public static LinearDefinition Stable(int states, int series, int seed = 1) =>
        new()
        {
            Transition = 0.7 * Matrices.Around(0.2, states, seed),
            ProcessCovariance = Matrices.Covariance(states, seed),
            Loadings = Matrices.Random(series, states, seed + 1),
            NoiseVariance = Matrices.Covariance(series, seed + 2).Diagonal(),
            Initial = InitialState.Stationary,
        };

    /// <summary>The bytes that a call allocates on this thread once it is warm.</summary>
    public static long Allocated(Action call)
    {
        call();
        long least = long.MaxValue;

        // A collection that another test sets off may trim the shared pools in between.
        for (int trial = 0; trial < 3 && least > 0; trial++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            call();
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        return least;
    }

    public static void Refused<TException>(string words, Func<object?> call)
        where TException : Exception =>
        Assert.Contains(words, Assert.ThrowsAny<TException>(call).Message, StringComparison.Ordinal);

    public static void Refused(string words, Func<object?> call) => Refused<ArgumentException>(words, call);
}
