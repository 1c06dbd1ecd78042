using NativeKalman.Backends;
using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// Brings a rough start to the level and the units of the data before the search, which might otherwise explain a
/// distant mean by a unit root or a huge variance. No move is kept that lowers the likelihood.
/// </summary>
internal sealed class WarmStart(EntryCoordinates coordinates, FitLikelihood likelihood)
{
    private readonly int[] shifts = [.. Enumerable.Range(0, coordinates.Start.Length).Where(coordinates.IsShift)];

    private double[] Point => coordinates.Start;

    public static EntryCoordinates From(LinearModel model, FitLikelihood likelihood)
    {
        // Data that do not suit the model are an error here, and not a rejected step later.
        _ = model.LogLikelihood(likelihood.Data, likelihood.Engine, null, likelihood.CancellationToken);
        var coordinates = new EntryCoordinates(model.Definition);
        if (coordinates.Start.Length == 0)
        {
            throw new ArgumentException(
                "There is nothing to fit: no entry of the model is free. List some under free."
            );
        }

        var start = new WarmStart(coordinates, likelihood);
        start.SolveShifts();
        start.ScaleUnits();
        start.SolveShifts();
        return coordinates;
    }

    /// <summary>
    /// The log-likelihood is quadratic in means and coefficients, so one Newton step maximises over them.
    /// </summary>
    private void SolveShifts()
    {
        if (shifts.Length == 0)
        {
            return;
        }

        Probe at = Probe.At(Evaluate, Point);
        double[][] columns = Array.ConvertAll(shifts, i => Curvature(at, i));
        double[] units = [.. columns.Select((column, k) => column[k] > 0 ? 1 / Math.Sqrt(column[k]) : 0)];
        (double[] values, double[][] vectors) = Vectors.Eigen([
            .. columns.Select((column, k) => column.Select((entry, row) => entry * units[row] * units[k]).ToArray()),
        ]);
        double[] slope = [.. shifts.Select((i, k) => at.Gradient[i] * units[k])],
            move = new double[shifts.Length],
            next = [.. Point];
        Vectors.Combine(
            vectors,
            [.. values.Select((value, k) => value > 1e-9 ? Spans.Dot(vectors[k], slope) / value : 0)],
            move
        );
        for (int k = 0; k < shifts.Length; k++)
        {
            next[shifts[k]] += move[k] * units[k];
            coordinates.Scale[shifts[k]] =
                units[k] > 0 ? units[k] * Math.Sqrt(likelihood.RowCount) : coordinates.Scale[shifts[k]];
        }

        if (Value(next) > at.Value)
        {
            next.CopyTo(Point, 0);
        }
    }

    /// <summary>A column of the negated Hessian. The step grows until its effect stands clear of rounding.</summary>
    private double[] Curvature(Probe at, int i)
    {
        var other = new Probe(Point.Length);
        double[] axis = new double[Point.Length],
            column = new double[shifts.Length];
        axis[i] = 1;
        for (
            double step = coordinates.Scale[i];
            step < 1e20 * coordinates.Scale[i] && other.TryStep(Evaluate, at, step, axis);
            step *= 1e4
        )
        {
            if (at.Gradient[i] - other.Gradient[i] > 1e-4 * Math.Abs(at.Gradient[i]))
            {
                return Array.ConvertAll(shifts, row => (at.Gradient[row] - other.Gradient[row]) / step);
            }
        }

        return column;
    }

    /// <summary>
    /// Multiplies the unit of the free variances and loadings by the root mean square of the standardised residuals.
    /// </summary>
    private void ScaleUnits()
    {
        LinearModel model = likelihood.Model(coordinates.Definition(Point));
        double factor = Math.Sqrt(
            likelihood
                .Data.SelectMany(data =>
                    model
                        .Filter(data, likelihood.Engine, StateDetail.Means, null, likelihood.CancellationToken)
                        .Residuals.ToArray()
                )
                .Where(double.IsFinite)
                .DefaultIfEmpty()
                .Average(residual => residual * residual)
        );
        double[] growth = [.. Point.Select((_, i) => Math.Pow(factor, coordinates.UnitPower(i)))];
        double[] next = [.. Point.Zip(growth, (x, by) => x * by)];
        if (double.IsNormal(factor) && Value(next) > Value(Point))
        {
            for (int i = 0; i < next.Length; i++)
            {
                (Point[i], coordinates.Scale[i]) = (next[i], coordinates.Scale[i] * growth[i]);
            }
        }
    }

    private double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) =>
        coordinates.Evaluate(likelihood, point, gradient);

    private double Value(double[] point) => likelihood.Value(coordinates.Definition(point));
}
