using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>
/// Maximises a smooth function by BFGS. It stops when the attainable gain g'Hg/2 is small, a test that is free of the
/// parameters' units. BFGS can underrate H, so the test must also hold for the curvature measured at that point.
/// If that is flat, or the search never moved or has stalled, a <see cref="PlateauSearch"/> must also find nothing.
/// </summary>
/// <remarks>There are no bounds: a <see cref="ParameterTransform"/> makes a boundary an ordinary maximum.</remarks>
internal sealed class QuasiNewton
{
    /// <summary>No step changes a parameter by more than this many times its size.</summary>
    private const double LongestStep = 3;

    /// <summary>Rounding may hide this many tolerances of gain from a line search.</summary>
    private const double HiddenGain = 100;

    /// <summary>Before any curvature is known, the first trial moves by this share of the parameters' sizes.</summary>
    private const double FirstStep = 0.2;

    /// <summary>The share of the objective's value that its last digits make up.</summary>
    private const double LastDigits = 1e-14;

    private readonly Objective objective;
    private readonly SearchOptions options;
    private readonly Ruler ruler;
    private readonly LineSearch line;
    private readonly Probe current;
    private readonly double[] direction;
    private readonly double[] fall;
    private ICurvature curvature;
    private int evaluations;
    private int iterations;
    private double firstGain;
    private double fractionDone;

    private QuasiNewton(Objective function, ReadOnlySpan<double> start, SearchOptions options)
    {
        this.options = options;
        objective = (point, gradient) =>
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            evaluations++;
            return function(point, gradient);
        };
        ruler = new Ruler(
            [.. options.Scale ?? Array.ConvertAll(start.ToArray(), x => Math.Max(1, Math.Abs(x)))],
            options.GradientRounding
        );
        curvature = NewCurvature();
        line = new LineSearch(objective, start.Length);
        current = Probe.At(objective, start);
        direction = new double[start.Length];
        fall = new double[start.Length];
    }

    private double Tolerance => Math.Max(options.Tolerance, LastDigits * Math.Abs(current.Value));

    /// <summary>A gain that rounding cannot explain.</summary>
    private double ClearGain => Math.Max(HiddenGain * Tolerance, options.ValueRounding);

    private bool IsDense => ruler.Scale.Length <= options.DenseLimit;

    /// <exception cref="NumericalException">The objective has no value at the start.</exception>
    public static SearchResult Maximize(Objective objective, ReadOnlySpan<double> start, SearchOptions? options = null)
    {
        var search = new QuasiNewton(objective, start, options ?? new SearchOptions());
        StopReason reason = start.IsEmpty ? StopReason.Converged : search.Run();
        search.options.Progress?.Report(new WorkProgress(search.options.Stage, 1));
        return new SearchResult(
            search.current.Point,
            search.current.Value,
            reason,
            search.iterations,
            search.evaluations
        )
        {
            Gradient = search.current.Gradient,
            Flat = search.curvature.Flat,
        };
    }

    private ICurvature NewCurvature() => IsDense ? new DenseCurvature(ruler) : new LimitedCurvature(ruler);

    private StopReason Run()
    {
        bool measured = false;
        double[]? upwards = null;
        while (true)
        {
            curvature.Direction(current.Gradient, direction);
            double gain = Spans.Dot(current.Gradient, direction) / 2;
            bool small = gain <= Tolerance;
            if (iterations >= options.MaxIterations && !small)
            {
                return StopReason.IterationLimit;
            }

            Report(gain);
            if (!small && TryStep())
            {
                measured = false;
            }
            else if (!measured && (options.Confirm || !small))
            {
                upwards = curvature.Measure(objective, current);
                measured = true;
            }
            else if (measured && (TryEscape(upwards) || TryLeavePlateau(stalled: !(gain <= ClearGain))))
            {
                measured = false;
                if (++iterations >= options.MaxIterations)
                {
                    return StopReason.IterationLimit;
                }
            }
            else
            {
                return gain <= ClearGain ? StopReason.Converged : StopReason.Stalled;
            }
        }
    }

    private bool TryStep()
    {
        double length = ruler.Length(direction, current.Point);
        double first = Math.Min(1, (iterations == 0 ? FirstStep : 1) / length);
        double step = line.Run(current, direction, first, LongestStep / length);
        if (step == 0)
        {
            return false;
        }

        current.Gradient.CopyTo(fall, 0);
        Spans.AddScaled(-1, line.Best.Gradient, fall);
        curvature.Update(step, direction, fall);
        current.CopyFrom(line.Best);
        iterations++;
        return true;
    }

    private bool TryEscape(double[]? upwards)
    {
        bool escaped = upwards is not null && line.Escape(current, upwards, ClearGain);
        if (escaped)
        {
            current.CopyFrom(line.Best);
        }

        return escaped;
    }

    private bool TryLeavePlateau(bool stalled)
    {
        var plateau = new PlateauSearch(objective, ruler);
        int n = direction.Length,
            axes = IsDense && (stalled || iterations == 0) ? n : 0;
        IEnumerable<double[]> directions = plateau
            .Separate(curvature.Flat, current.Point)
            .Concat(Enumerable.Range(0, axes).Select(i => Vectors.Axis(n, i)));
        if (!options.Confirm || !plateau.Improves(current, directions, ClearGain))
        {
            return false;
        }

        // What was learnt of sizes and curvature belongs to the plateau.
        for (int i = 0; i < n; i++)
        {
            double x = plateau.Best.Point[i];
            ruler.Scale[i] = x == current.Point[i] || x == 0 ? ruler.Scale[i] : Math.Abs(x);
        }

        current.CopyFrom(plateau.Best);
        curvature = NewCurvature();
        return true;
    }

    // The gain falls about geometrically, so its logarithm measures the way.
    private void Report(double gain)
    {
        if (options.Progress is null || iterations == 0 || !(gain > Tolerance))
        {
            return;
        }

        firstGain = Math.Max(firstGain, gain);
        double way = Math.Log(firstGain / gain) / Math.Log(firstGain / Tolerance);
        fractionDone = Math.Max(fractionDone, Math.Max(way, (double)iterations / options.MaxIterations));
        options.Progress.Report(new WorkProgress(options.Stage, fractionDone));
    }
}
