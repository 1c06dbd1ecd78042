using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// The log-likelihood in bounded memory. Where describing the rows to the engine takes memory for each of them, a long
/// sequence is described and filtered a window at a time.
/// </summary>
internal static class LikelihoodPass
{
    /// <summary>About how many numbers the description of one window may take.</summary>
    private const int WindowNumbers = 1 << 20;

    public static double Run(
        LinearModel model,
        in RowWindow rows,
        in PassSettings settings,
        int windowNumbers = WindowNumbers
    )
    {
        NoiseRoute route = LinearSystem.Route(model, rows, model.HasCorrelatedNoise);
        long perRow = NumbersPerRow(model, rows, route);
        if (perRow * (double)rows.Count > windowNumbers)
        {
            return InWindows(model, rows, route, (int)Math.Max(1, windowNumbers / perRow), settings);
        }

        using var system = new LinearSystem(model, rows, settings, route);
        return system.Filter(default).LogLikelihood;
    }

    private static long NumbersPerRow(LinearModel model, in RowWindow rows, NoiseRoute route)
    {
        long m = model.StateCount + (route == NoiseRoute.AsStates ? rows.Width : 0),
            width = 1 + (rows.Values.Length / Math.Max(1, rows.Count));
        bool ownSteps =
            StateEquation.Varies(model)
            || model.Definition.NoiseCovariance.Varies
            || 2 * m * m * rows.Gaps.Length > WindowNumbers;
        bool ownRows = route == NoiseRoute.Collapsed || ObservationEquation.HasOwnRows(model, rows);
        bool copied =
            route is NoiseRoute.Decorrelated or NoiseRoute.Collapsed || ObservationEquation.IsShifted(model, rows);
        return (ownSteps ? 2 * m * (m + 1) : 0) + (ownRows ? width * (m + 1) : 0) + (copied ? width : 0);
    }

    private static double InWindows(
        LinearModel model,
        in RowWindow rows,
        NoiseRoute route,
        int length,
        in PassSettings settings
    )
    {
        using var carried = PassMemory.Rent();
        Span<double> state = default;
        double total = 0;
        for (int first = 0, count; first < rows.Count; first += count)
        {
            count = Math.Min(length, rows.Count - first);
            settings.CancellationToken.ThrowIfCancellationRequested();
            using var memory = PassMemory.Rent();
            PassSettings quiet = settings with { Progress = null, GoesOn = first + count < rows.Count };
            using var window = new LinearSystem(model, rows.Slice(first, count, memory), quiet, route);
            if (first == 0)
            {
                KalmanSystem system = window.Describe();
                state = carried.Zeros(KalmanEngine.StateLength(system.States)).Span;
                KalmanEngine.Start(system, state);
            }

            total += window.Filter(default, state, first).LogLikelihood;
            settings.Progress?.Report(new WorkProgress("filtering", (double)(first + count) / rows.Count));
        }

        return total;
    }
}
