using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>Drives the steps of EM, a set number of times or to a maximum.</summary>
internal static class ExpectationMaximization
{
    /// <summary>The steps that Anderson acceleration combines.</summary>
    private const int Memory = 8;

    /// <summary>A longer step that gains this many tolerances refutes convergence.</summary>
    private const double HiddenGain = 100;

    /// <summary>The multiples of the last step that are tried before convergence is believed.</summary>
    private static readonly double[] Strides = [16, 256, 4096];

    /// <summary>The parameters after <paramref name="count"/> plain iterations.</summary>
    /// <param name="steps">The two steps.</param>
    /// <param name="start">Where to begin.</param>
    /// <param name="count">How many iterations to make.</param>
    /// <param name="onIteration">Told the number of each iteration, from 0, as it begins.</param>
    public static T Iterate<T>(IEmSteps<T> steps, T start, int count, Action<int>? onIteration = null)
    {
        for (int iteration = 0; iteration < count; iteration++)
        {
            onIteration?.Invoke(iteration);
            steps.Expect(start);
            start = steps.Maximize(start);
        }

        return start;
    }

    /// <summary>
    /// Iterates with Anderson acceleration until a plain step gains less than the tolerance. An extrapolated point is
    /// kept only if it does not lower the objective. The last E-step is at the result.
    /// </summary>
    /// <remarks>
    /// EM crawls where most of the information is missing, so a small gain does not show a maximum. With
    /// <see cref="SearchOptions.Confirm"/>, far longer steps in the same direction must gain little too.
    /// </remarks>
    public static EmPath<T> Maximize<T>(IMonotoneEmSteps<T> steps, T start, Backend backend, SearchOptions options)
        where T : class
    {
        var mixing = new AndersonMixing(backend, Memory);
        T current = start;
        List<double> objective = [ObjectiveAt(steps, current)];
        double gain = double.PositiveInfinity;
        while (objective.Count <= options.MaxIterations)
        {
            T next = steps.Maximize(current);
            (double[] from, double[] to) = (steps.Pack(current), steps.Pack(next));
            if (mixing.Propose(from, to) is { } mixed && gain >= options.Tolerance)
            {
                if (Reaches(steps, mixed, next, objective[^1]) is var (proposal, better))
                {
                    (current, gain) = (proposal, better - objective[^1]);
                    objective.Add(better);
                    continue;
                }

                mixing.Restart();
            }

            double value = ObjectiveAt(steps, next);
            gain = value - objective[^1];
            if (!(gain >= 0))
            {
                steps.Expect(current);
                bool isRounding = -gain < options.Tolerance + steps.Rounding(current);
                return new(current, objective, isRounding ? StopReason.Converged : StopReason.Stalled);
            }

            if (gain < options.Tolerance && options.Confirm)
            {
                double enough = value + (HiddenGain * options.Tolerance) + steps.Rounding(next);
                (next, value) = Stride(steps, from, next, enough) ?? (next, ObjectiveAt(steps, next));
                gain = value - objective[^1];
            }

            current = next;
            objective.Add(value);
            if (gain < options.Tolerance)
            {
                return new(current, objective, StopReason.Converged);
            }
        }

        return new(current, objective, StopReason.IterationLimit);
    }

    private static double ObjectiveAt<T>(IMonotoneEmSteps<T> steps, T at)
        where T : class
    {
        steps.Expect(at);
        return steps.Objective;
    }

    /// <summary>The first multiple of the step from one point to the next that reaches an objective, if any.</summary>
    private static (T, double)? Stride<T>(IMonotoneEmSteps<T> steps, double[] from, T next, double enough)
        where T : class
    {
        double[] step = steps.Pack(next);
        Spans.AddScaled(-1, from, step);
        foreach (double stride in Strides)
        {
            double[] far = [.. from];
            Spans.AddScaled(stride, step, far);
            if (Reaches(steps, far, next, enough) is { } reached)
            {
                return reached;
            }
        }

        return null;
    }

    /// <summary>
    /// The parameters of a vector with their objective, if that is at least <paramref name="least"/>.
    /// </summary>
    private static (T, double)? Reaches<T>(IMonotoneEmSteps<T> steps, double[] vector, T shape, double least)
        where T : class
    {
        try
        {
            return steps.Unpack(vector, shape) is { } at && ObjectiveAt(steps, at) is var value && value >= least
                ? (at, value)
                : null;
        }
        catch (NumericalException)
        {
            // A point at which the likelihood has no value is a rejected step.
            return null;
        }
    }
}
