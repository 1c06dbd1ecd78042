using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Draws states given the values, by Durbin and Koopman's mean correction: with (x⁺, y⁺) simulated from the system
/// without its means, E[x | y] + x⁺ - E[x⁺ | y⁺] has the right distribution. Several threads may draw at once.
/// </summary>
internal sealed class SimulationSmoother
{
    /// <summary>
    /// A simulated path this many times larger than the smoothed one would leave few digits in the difference.
    /// </summary>
    private const double LargestExcess = 1e10;

    private readonly KalmanSystem centred;
    private readonly PassSettings settings;
    private readonly SystemSimulator simulator;
    private readonly int kept;
    private readonly double[] means;
    private readonly double limit;

    /// <param name="system">The model and its data.</param>
    /// <param name="kept">How many of the states, from the first on, a draw holds.</param>
    /// <param name="settings">Of each pass.</param>
    public SimulationSmoother(in KalmanSystem system, int kept, in PassSettings settings)
    {
        (this.kept, this.settings) = (kept, settings);
        centred = system with { StateIntercepts = default, Offsets = default, InitialMean = default };
        simulator = new SystemSimulator(centred);
        means = ResultTable.New(system.Steps, system.States);
        double[] variances = new double[means.Length];
        RowPasses.Reverse(
            system,
            new()
            {
                Smoothed = new() { Mean = means, Variance = variances },
            },
            settings
        );
        if (Array.IndexOf(variances, double.PositiveInfinity) is >= 0 and int cell)
        {
            throw new NumericalException(
                $"The data do not determine the diffuse state {cell % system.States}, "
                    + $"so it has no distribution to draw from."
            );
        }

        double spread = variances
            .Concat(system.ProcessCovariances.ToArray())
            .Concat(system.InitialCovariance.ToArray())
            .Max();
        limit = LargestExcess * Math.Max(Math.Sqrt(spread), means.Select(Math.Abs).DefaultIfEmpty().Max());
    }

    /// <summary>One path, row after row.</summary>
    public double[] Draw(Random random)
    {
        int m = centred.States;
        double[] states = new double[means.Length],
            smoothed = new double[means.Length],
            values = new double[centred.Values.Length];
        simulator.Draw(random, states, values);
        if (Array.Exists(states, x => Math.Abs(x) > limit))
        {
            throw new NumericalException(
                "The model is too explosive over so many rows for accurate draws of its states."
            );
        }

        ReadOnlySpan<double> observed = centred.Values.Span;
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = double.IsNaN(observed[k]) ? double.NaN : values[k];
        }

        RowPasses.Reverse(centred with { Values = values }, new() { Smoothed = new() { Mean = smoothed } }, settings);
        double[] path = new double[centred.Steps * kept];
        for (int k = 0; k < path.Length; k++)
        {
            int at = (k / kept * m) + (k % kept);
            path[k] = means[at] + (states[at] - smoothed[at]);
        }

        return path;
    }
}
