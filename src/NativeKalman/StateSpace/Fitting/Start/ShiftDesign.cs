using NativeKalman.Backends;
using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// The columns of the least-squares problem of a <see cref="ShiftBasis"/>. Each is found by filtering zeros under a
/// model that has no other mean, so that it is free of the rounding of the data.
/// </summary>
internal sealed class ShiftDesign(IParameters parameters, FitLikelihood likelihood, double[] values)
{
    /// <summary>The most numbers that all columns together hold. Longer ones are sketched.</summary>
    private const int MaxNumbers = 1 << 22;

    /// <summary>
    /// A sketch has at least this many rows for each column, which keeps lengths within about a third.
    /// </summary>
    private const int RowsPerColumn = 10;

    /// <summary>A sketch adds each residual to this many rows, so that two dummy variables never coincide.</summary>
    private const int Copies = 4;

    private LinearData[]? zeros;
    private bool hasDiffuseStates;
    private bool holdsRows;

    public double[] Values => values;

    /// <summary>The residuals of the data.</summary>
    public double[] Residuals() =>
        Sketch(likelihood.Filter(likelihood.Model(parameters.Definition(values)), likelihood.Data));

    /// <summary>
    /// The change of the residuals for each unit of a coefficient, and the length of its rounding error.
    /// </summary>
    public (double[] Column, double Rounding) Column(int shift)
    {
        double[] axis = Vectors.Axis(values.Length, shift),
            column = Sketch(FilterEffect(axis, 1));
        double rounding = FitLikelihood.Epsilon * Math.Sqrt(Spans.Dot(column, column));
        if (hasDiffuseStates)
        {
            // A diffuse state may absorb nearly all of an effect. A multiple of it rounds differently, which shows how
            // much of the rest is rounding.
            double[] error = Sketch(FilterEffect(axis, Math.PI));
            Spans.AddScaled(-Math.PI, column, error);
            rounding += Math.Sqrt(Spans.Dot(error, error)) / Math.PI;
        }

        return (column, rounding);
    }

    /// <summary>
    /// The length of a direction's effect where the residuals show none. Held rows have no residuals, but the
    /// log-likelihood counts them. It resolves lengths from about <paramref name="least"/> on.
    /// </summary>
    public double UnseenNorm(double[] direction, double least)
    {
        double LogLikelihood(double size) => FilterEffect(direction, size).Sum(result => result.LogLikelihood);
        return holdsRows && least > 0 ? least * Math.Sqrt(2 * (LogLikelihood(0) - LogLikelihood(1 / least))) : 0;
    }

    private FilterResult[] FilterEffect(double[] direction, double size)
    {
        double[] from = [.. values];
        Array.ForEach(parameters.Shifts, i => from[i] = 0);
        double[] to = [.. from];
        Spans.AddScaled(size, direction, to);
        LinearDefinition without = parameters.Definition(from),
            with = parameters.Definition(to);
        LinearModel model = likelihood.Model(
            with.With(slot =>
                slot.IsShift()
                    ? with[slot].With([.. with[slot].Entries.Zip(without[slot].Entries, (a, b) => a - b)])
                    : with[slot]
            )
        );
        zeros ??= Array.ConvertAll(likelihood.Data, sequence => sequence.WithZeros());
        FilterResult[] results = likelihood.Filter(model, zeros);
        hasDiffuseStates = model.Start.Diffuse.Length > 0;
        holdsRows = Array.Exists(results, result => result.HeldRows > 0);
        return results;
    }

    /// <summary>
    /// The residuals in one array, with zeros for NaN. If there are too many they are summed into fewer rows with
    /// random signs, the same for every column, which keeps each linear relation between the columns exactly.
    /// </summary>
    private double[] Sketch(FilterResult[] results)
    {
        int columns = parameters.Shifts.Length,
            rows = Math.Max(MaxNumbers / columns, RowsPerColumn * columns),
            count = 0;
        double[] sketch = new double[Math.Min(rows, likelihood.ObservedCount)];
        Random? random = likelihood.ObservedCount > rows ? RandomSource.Create(0) : null;
        foreach (FilterResult result in results)
        {
            foreach (double residual in result.Residuals.Span)
            {
                if (double.IsNaN(residual))
                {
                    continue;
                }

                if (random is null)
                {
                    sketch[count++] = residual;
                    continue;
                }

                for (int copy = 0; copy < Copies; copy++)
                {
                    (int row, int sign) = Math.DivRem(random.Next(2 * rows), 2);
                    sketch[row] += ((2 * sign) - 1) * residual / Math.Sqrt(Copies);
                }
            }
        }

        return sketch;
    }
}
