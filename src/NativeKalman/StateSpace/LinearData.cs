namespace NativeKalman.StateSpace;

/// <summary>
/// One sequence for a <see cref="LinearModel"/>: a <see cref="TimeSeries"/>, which converts to this by itself, or steps
/// with different numbers of values; with regressors if the model has any.
/// </summary>
public readonly struct LinearData
{
    private readonly TimeSeries? series;
    private readonly RaggedSteps? ragged;
    private readonly TimeSeries? regressors;

    /// <summary>Series with their regressors.</summary>
    /// <remarks>
    /// Columns whose names are the model's in another order are matched by name, and any others by position. Results
    /// are always in the model's order.
    /// </remarks>
    /// <param name="series">The values. NaN is a missing value.</param>
    /// <param name="regressors">
    /// A row for each row of the series, and further rows for a forecast. None may be missing. Their times are not
    /// read.
    /// </param>
    public LinearData(TimeSeries series, TimeSeries? regressors = null)
        : this(series ?? throw new ArgumentNullException(nameof(series)), null, regressors) { }

    private LinearData(TimeSeries? series, RaggedSteps? ragged, TimeSeries? regressors)
    {
        (this.series, this.ragged, this.regressors) = (series, ragged, regressors);
        if (regressors is not null && regressors.ObservedCount < regressors.Values.Length)
        {
            (int row, int column) = Math.DivRem(regressors.Values.Span.IndexOf(double.NaN), regressors.SeriesCount);
            throw new ArgumentException(
                $"The regressor {regressors.Names[column]} is missing in row {row}; only series may have gaps."
            );
        }
    }

    /// <summary>The times of the steps.</summary>
    public Timeline Timeline =>
        series?.Timeline ?? ragged?.Timeline ?? throw new ArgumentException("The data are empty; pass a TimeSeries.");

    /// <summary>The number of steps.</summary>
    public int RowCount => Timeline.Count;

    internal bool IsRagged => ragged is not null;

    internal ReadOnlyMemory<double> Values => series?.Values ?? ragged?.Values;

    internal TimeSeries? Regressors => regressors;

    /// <summary>The times of a table with an entry for each value.</summary>
    internal Timeline TimeOfEachRow =>
        ragged is { Starts: var starts }
            ? Timeline.Select(
                Enumerable
                    .Range(0, RowCount)
                    .SelectMany(step => Enumerable.Repeat(step, starts[step + 1] - starts[step]))
            )
            : Timeline;

    /// <summary>The columns of a table with an entry for each value.</summary>
    internal int Width => series?.SeriesCount ?? 1;

    /// <summary>Series without regressors.</summary>
    public static implicit operator LinearData(TimeSeries series) => new(series);

    /// <summary>A table that holds a model's series and its regressors, by their names or else in that order.</summary>
    public static LinearData Of(LinearModel model, TimeSeries table)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.Join(table);
    }

    /// <summary>
    /// Steps with different numbers of values, for a model of one series. Results for values have a row for each value.
    /// </summary>
    /// <param name="times">The times of the steps.</param>
    /// <param name="counts">How many values each step has; zero is allowed.</param>
    /// <param name="values">
    /// The values, step after step. Their noises are independent, and NaN is a missing value.
    /// </param>
    /// <param name="loadings">A row of loadings for each value, in place of the model's; or empty.</param>
    /// <param name="noiseVariances">A noise variance for each value, in place of the model's; or empty.</param>
    /// <param name="regressors">A row for each step, if the model has regressors.</param>
    public static LinearData Ragged(
        Timeline times,
        ReadOnlySpan<int> counts,
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> loadings = default,
        ReadOnlySpan<double> noiseVariances = default,
        TimeSeries? regressors = null
    )
    {
        ArgumentNullException.ThrowIfNull(times);
        Require.Length(counts.Length, times.Count, nameof(counts));
        int[] starts = new int[counts.Length + 1];
        for (int step = 0; step < counts.Length; step++)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(counts[step], nameof(counts));
            starts[step + 1] = Require.Size((long)starts[step] + counts[step], nameof(values));
        }

        Require.Length(values.Length, starts[^1], nameof(values));
        var steps = new RaggedSteps(times, starts, values.ToArray(), loadings.ToArray(), noiseVariances.ToArray());
        RequireOwnRows(steps.Values, steps.Loadings, steps.Noise);
        return new LinearData(null, steps, regressors);
    }

    /// <summary>Checks values that bring their own loadings or noise, as far as that needs no model.</summary>
    internal static void RequireOwnRows(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> loadings,
        ReadOnlySpan<double> noiseVariances
    )
    {
        Require.FiniteOrMissing(values, nameof(values));
        Require.Finite(loadings, nameof(loadings));
        Require.Finite(noiseVariances, nameof(noiseVariances));
        Require.Length(noiseVariances.Length, noiseVariances.IsEmpty ? 0 : values.Length, nameof(noiseVariances));
        for (int i = 0; i < noiseVariances.Length; i++)
        {
            if (noiseVariances[i] < 0)
            {
                throw new ArgumentException($"noiseVariances[{i}] is negative; a variance cannot be.");
            }
        }
    }

    /// <summary>All rows, once they are known to suit the model.</summary>
    internal RowWindow For(LinearModel model)
    {
        int rows = RowCount,
            k = model.RegressorCount;
        if (Width != model.SeriesCount)
        {
            throw new ArgumentException($"The data have {Width} series, but the model has {model.SeriesCount}.");
        }

        if ((regressors?.SeriesCount ?? 0) != k)
        {
            throw new ArgumentException(
                $"The data have {regressors?.SeriesCount ?? 0} regressors, but the model has {k}."
            );
        }

        if (regressors?.RowCount < rows)
        {
            throw new ArgumentException(
                $"The regressors have {regressors.RowCount} rows, but {rows} are needed: one for each row, "
                    + $"forecasts included."
            );
        }

        if (ragged?.Loadings.Length > 0)
        {
            Require.Length(ragged.Loadings.Length, (long)ragged.Values.Length * model.StateCount, "loadings");
        }

        model.RequireSteps(rows);
        return new RowWindow
        {
            Count = rows,
            Width = Width,
            Values = series?.InOrderOf(model.SeriesNames).Values ?? Values,
            Regressors = regressors?.InOrderOf(model.RegressorNames).Values[..(rows * k)] ?? default,
            Gaps = model.IsContinuous ? Timeline.DistinctGaps : default,
            GapIndex = model.IsContinuous ? Timeline.GapIndex : default,
            Starts = ragged?.Starts,
            Loadings = ragged?.Loadings,
            Noise = ragged?.Noise,
        };
    }

    /// <summary>The same steps and regressors, with zero for each value that is not missing.</summary>
    internal LinearData WithZeros()
    {
        double[] zeros = Array.ConvertAll(Values.ToArray(), value => 0 * value);
        return series is null
            ? new LinearData(null, ragged! with { Values = zeros }, regressors)
            : new LinearData(
                new TimeSeries(Timeline, zeros, Width) { Names = series.IsNamed ? series.Names : null! },
                null,
                regressors
            );
    }

    /// <summary>These rows and then an empty one at each of the times.</summary>
    internal LinearData AppendEmpty(Timeline longer)
    {
        if (series is null)
        {
            throw new ArgumentException(
                "To forecast ragged data, add the steps with missing values and call PredictOneStep."
            );
        }

        double[] values = ResultTable.New(longer.Count, Width);
        series.Values.CopyTo(values);
        values.AsSpan(series.Values.Length).Fill(double.NaN);
        var padded = new TimeSeries(longer, values, Width) { Names = series.IsNamed ? series.Names : null! };
        return new LinearData(padded, null, regressors);
    }

    private sealed record RaggedSteps(
        Timeline Timeline,
        int[] Starts,
        double[] Values,
        double[] Loadings,
        double[] Noise
    );
}
