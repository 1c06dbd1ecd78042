using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>
/// The negated Hessian of a log-likelihood at its maximum, from central differences of the exact gradient, and the
/// standard errors that follow from it.
/// </summary>
internal sealed class ObservedInformation
{
    /// <summary>With the information scaled to a unit diagonal, an eigenvalue below this counts as zero.</summary>
    private const double Flat = 1e-7;

    /// <summary>An eigenvalue below this may be zero but for the gradient that the search left.</summary>
    private const double Doubtful = 1e-3;

    /// <summary>The step of the differences, in standard errors with the other parameters held.</summary>
    private const double Step = 1e-3;

    /// <summary>The first trial of that step, as a share of the parameter's size.</summary>
    private const double FirstStep = 1e-5;

    /// <summary>
    /// A parameter's unit is at most this many times its size, so that one with next to no effect shows as flat.
    /// </summary>
    private const double LongestUnit = 100;

    /// <summary>A function is undetermined if flat directions hold this share of its squared gradient.</summary>
    private const double FlatShare = 1e-6;

    /// <summary>A Newton step may lose this share of the log-likelihood to rounding and still be taken.</summary>
    private const double LastDigits = 1e-12;

    private readonly double step;
    private readonly double[] point;
    private readonly int[] free;
    private readonly double[] units;
    private readonly double[] values;
    private readonly double[][] vectors;

    private ObservedInformation(
        Objective objective,
        Probe at,
        int[] free,
        double[] sizes,
        double step,
        Func<int, bool>? isRoot
    )
    {
        this.step = step;
        point = [.. at.Point];
        this.free = free;
        units = new double[free.Length];
        double[][] columns = new double[free.Length][];
        for (int k = 0; k < free.Length; k++)
        {
            (columns[k], units[k]) = Column(objective, at, free[k], sizes[free[k]]);

            // For v = z², the gradient g that the search left adds g / z to the curvature. Where only a sum of
            // variances is determined, that would pass for information.
            if (isRoot?.Invoke(free[k]) == true && point[free[k]] != 0)
            {
                columns[k][free[k]] += at.Gradient[free[k]] / point[free[k]];
            }
        }

        (values, vectors) = Vectors.Eigen([
            .. columns.Select((column, k) => free.Select((i, row) => column[i] * units[row] * units[k]).ToArray()),
        ]);
    }

    /// <summary>
    /// Whether the data leave some combination of the parameters undetermined, or this is no maximum.
    /// </summary>
    public bool IsSingular => values.Length > 0 && values[0] < Flat;

    /// <summary>Where the information was measured, which may be a little nearer the maximum than was given.</summary>
    public ReadOnlySpan<double> Point => point;

    /// <param name="objective">The log-likelihood.</param>
    /// <param name="maximum">Where it is greatest.</param>
    /// <param name="held">The parameters to treat as known, such as those on a boundary; none if null.</param>
    /// <param name="scale">As <see cref="SearchOptions.Scale"/>.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static ObservedInformation At(
        Objective objective,
        double[] maximum,
        bool[]? held = null,
        double[]? scale = null,
        CancellationToken cancellationToken = default
    ) => At(objective, maximum, held, new SearchOptions { Scale = scale, CancellationToken = cancellationToken });

    /// <summary>
    /// The same with the scale, the rounding and the cancellation of a search, some of whose coordinates may be the
    /// roots of variances.
    /// </summary>
    public static ObservedInformation At(
        Objective objective,
        double[] maximum,
        bool[]? held,
        SearchOptions options,
        Func<int, bool>? isRoot = null
    )
    {
        double Cancellable(ReadOnlySpan<double> x, Span<double> gradient)
        {
            options.CancellationToken.ThrowIfCancellationRequested();
            return objective(x, gradient);
        }

        int[] free = [.. Enumerable.Range(0, maximum.Length).Where(i => held?[i] != true)];
        double[] sizes = [.. maximum.Select((x, i) => Math.Max(options.Scale?[i] ?? 1, Math.Abs(x)))];
        double step = Math.Max(Step, Math.Cbrt(options.GradientRounding));
        Probe at = Probe.At(Cancellable, maximum);
        var information = new ObservedInformation(Cancellable, at, free, sizes, step, isRoot);
        return
            information.values.Any(value => Math.Abs(value) is > Flat and < Doubtful)
            && information.Polish(Cancellable, at, options.ValueRounding)
            ? new ObservedInformation(Cancellable, at, free, sizes, step, isRoot)
            : information;
    }

    /// <summary>The standard error of each parameter: 0 if it is held, and NaN if it is undetermined.</summary>
    public double[] StandardErrors() => StandardErrors(x => x);

    /// <summary>
    /// The standard errors of smooth functions of the parameters, by the delta method; NaN for one that is
    /// undetermined.
    /// </summary>
    public double[] StandardErrors(Func<double[], double[]> functions)
    {
        double[][] slopes = new double[free.Length][];
        for (int k = 0; k < free.Length; k++)
        {
            double[] above = [.. point],
                below = [.. point];
            above[free[k]] += Step * units[k];
            below[free[k]] -= Step * units[k];
            slopes[k] = [.. functions(above).Zip(functions(below), (high, low) => (high - low) / (2 * Step))];
        }

        return [.. functions([.. point]).Select((_, j) => Spread(Array.ConvertAll(slopes, slope => slope[j])))];
    }

    /// <summary>The standard error of one function, from its exact gradient at <see cref="Point"/>.</summary>
    public double StandardError(double[] gradient) => Spread([.. free.Select((i, k) => gradient[i] * units[k])]);

    /// <summary>Column i of the information, and the standard error of parameter i with the others held.</summary>
    private (double[] Column, double Unit) Column(Objective objective, Probe at, int i, double size)
    {
        int n = at.Point.Length;
        Probe above = new(n),
            below = new(n);
        double[] axis = Vectors.Axis(n, i),
            column = new double[n];
        double move = FirstStep * size * (step / Step),
            unit = size;
        for (int attempt = 0; attempt < 8; attempt++)
        {
            if (!above.TryStep(objective, at, move, axis) || !below.TryStep(objective, at, -move, axis))
            {
                move /= 30;
                continue;
            }

            for (int row = 0; row < n; row++)
            {
                column[row] = (below.Gradient[row] - above.Gradient[row]) / (above.Point[i] - below.Point[i]);
            }

            // Where the likelihood has no bound, the step can shrink below the rounding of the parameter.
            if (!Vectors.AllFinite(column))
            {
                return (new double[n], size);
            }

            unit = Math.Min(1 / Math.Sqrt(Math.Abs(column[i])), LongestUnit * size);
            if (move <= 3 * step * unit)
            {
                break;
            }

            move = step * unit;
        }

        return (column, unit);
    }

    /// <summary>The standard error of a function, from its slope by each free parameter in units.</summary>
    private double Spread(double[] slope)
    {
        double variance = 0,
            undetermined = 0;
        for (int k = 0; k < values.Length; k++)
        {
            double square = Math.Pow(Spans.Dot(vectors[k], slope), 2);
            variance += values[k] < Flat ? 0 : square / values[k];
            undetermined += values[k] < Flat ? square : 0;
        }

        return undetermined > FlatShare * Spans.Dot(slope, slope) ? double.NaN : Math.Sqrt(variance);
    }

    /// <summary>Takes Newton steps in the well-determined directions, and returns whether the point moved.</summary>
    private bool Polish(Objective objective, Probe at, double rounding)
    {
        var next = new Probe(point.Length);
        double[] move = new double[point.Length],
            scaled = new double[free.Length];
        for (int round = 0; round < 4; round++)
        {
            double[] slope = [.. free.Select((i, k) => at.Gradient[i] * units[k])];
            double[] weights =
            [
                .. values.Select((value, k) => value < Doubtful ? 0 : Spans.Dot(vectors[k], slope) / value),
            ];
            Vectors.Combine(vectors, weights, scaled);
            for (int k = 0; k < free.Length; k++)
            {
                move[free[k]] = scaled[k] * units[k];
            }

            if (
                !next.TryStep(objective, at, 1, move)
                || next.Value < at.Value - rounding - (LastDigits * (1 + Math.Abs(at.Value)))
            )
            {
                return round > 0;
            }

            at.CopyFrom(next);
        }

        return true;
    }
}
