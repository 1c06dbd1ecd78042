using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// Brings a rough start to the level and the units of the data before the search, which might otherwise explain a
/// distant mean by a unit root or a huge variance.
/// </summary>
internal sealed class WarmStart(IParameters parameters, FitLikelihood likelihood)
{
    /// <summary>The scale of the residuals is right once it is within this share of 1.</summary>
    private const double NearOne = 0.05;

    /// <summary>One round gives the right scale if all variances are free. Fixed ones call for more.</summary>
    private const int ScalingRounds = 4;

    /// <summary>
    /// A lag polynomial starts with no inverse root beyond this. Nearer the circle its coordinates hardly move it.
    /// </summary>
    private const double LargestRoot = 0.9999;

    /// <summary>A polynomial that does is damped by this factor until it does not.</summary>
    private const double Damping = 0.95;

    /// <summary>The coordinates of the search, centred on the best reading of the start.</summary>
    /// <exception cref="NumericalException">No reading has a likelihood.</exception>
    public FitCoordinates Run()
    {
        double[][] readings = [.. Distinct(parameters.Starts().Select(InRange))];

        // Coefficients that are solved for under one reading are near enough to compare all of them.
        double[]? solved = readings.Reverse().Select(TrySolveShifts).FirstOrDefault(values => values is not null);
        double[] WithSolved(double[] reading) =>
            [.. reading.Select((value, i) => solved is not null && parameters.Shifts.Contains(i) ? solved[i] : value)];
        (double[] best, double height) = Distinct([readings[0], .. readings.Select(WithSolved)])
            .Select(ScaleToData)
            .MaxBy(start => start.Height);
        if (double.IsNegativeInfinity(height))
        {
            // This says what is wrong.
            _ = likelihood.Filter(likelihood.Model(parameters.Definition(readings[0])), likelihood.Data);
        }

        ShiftBasis? basis = TryBasis(best);
        best = basis?.Solve() ?? best;
        if (basis?.Held.Count > 0 && TryBasis(Nearby(best)) is { } other && other.Held.Count < basis.Held.Count)
        {
            basis = other;
        }

        return new FitCoordinates(parameters, likelihood, best, basis);
    }

    /// <summary>
    /// Multiplies the free standard deviations by the root mean square of the standardised residuals, for as long as
    /// that raises the log-likelihood, which is its height.
    /// </summary>
    public (double[] Values, double Height) ScaleToData(double[] values)
    {
        (double height, double factor) = Measure(values);
        for (int round = 0; round < ScalingRounds && double.IsNormal(factor); round++)
        {
            double[] next = parameters.Rescale(values, factor);
            (double nextHeight, factor) = Measure(next);
            if (!(nextHeight > height))
            {
                break;
            }

            (values, height) = (next, nextHeight);
            if (Math.Abs(factor - 1) < NearOne)
            {
                break;
            }
        }

        return (values, height);
    }

    private static IEnumerable<double[]> Distinct(IEnumerable<double[]> all) =>
        all.Distinct(EqualityComparer<double[]>.Create((a, b) => a!.SequenceEqual(b!), values => values.Length));

    private (double Height, double Factor) Measure(double[] values)
    {
        try
        {
            FilterResult[] results = likelihood.Filter(
                likelihood.Model(parameters.Definition(values)),
                likelihood.Data
            );
            (double squares, long count) = (0, 0);
            foreach (FilterResult result in results)
            {
                foreach (double residual in result.Residuals.Span)
                {
                    (squares, count) = double.IsNaN(residual)
                        ? (squares, count)
                        : (squares + (residual * residual), count + 1);
                }
            }

            return Vectors.AllFinite(parameters.Space.ToPoint(values))
                ? (results.Sum(result => result.LogLikelihood), Math.Sqrt(squares / count))
                : (double.NegativeInfinity, double.NaN);
        }
        catch (NumericalException)
        {
            return (double.NegativeInfinity, double.NaN);
        }
    }

    private double[] InRange(double[] reading)
    {
        double[] values = [.. reading];
        foreach (ParameterBlock block in parameters.Space.Blocks.Where(block => block.Transform is LagTransform))
        {
            double[] coefficients = block.Of(values);
            while (!HasRoom(block.Transform, coefficients))
            {
                LagTransform.Damp(coefficients, Damping);
            }

            block.Put(coefficients, values);
        }

        return values;
    }

    private static bool HasRoom(ParameterTransform polynomial, double[] coefficients)
    {
        double[] widened = [.. coefficients];
        LagTransform.Damp(widened, 1 / LargestRoot);
        return polynomial.TryToPoint(widened, new double[widened.Length]);
    }

    private double[]? TrySolveShifts(double[] values) => TryBasis(values)?.Solve();

    /// <summary>
    /// Null if the filter fails, as it does for a shift of one of two exact readings of the same state.
    /// </summary>
    private ShiftBasis? TryBasis(double[] values)
    {
        try
        {
            return new ShiftBasis(parameters, likelihood, values);
        }
        catch (NumericalException)
        {
            return null;
        }
    }

    /// <summary>
    /// Values with no special zeros or ones. A coefficient may be undetermined at those alone, like the intercept of a
    /// state whose loading starts at zero.
    /// </summary>
    private double[] Nearby(double[] values)
    {
        const double Reach = 0.1;
        Random random = RandomSource.Create(0);
        double[] scale = parameters.Space.ToScale(parameters.Sizes(values));
        return parameters.Space.ToValues([
            .. parameters
                .Space.ToPoint(values)
                .Select((x, i) => x - (Reach * random.NextDouble() * Math.CopySign(scale[i], x))),
        ]);
    }
}
