using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Engine;
using NativeKalman.StateSpace;

namespace NativeKalman.OrnsteinUhlenbeck;

// Studies of many subjects, and inputs. Given the model, subjects are independent, so each verb takes one at a time.
public sealed partial class FactorOuModel
{
    /// <summary>If set, each subject adds a constant offset to each series, drawn with these variances.</summary>
    public Vector<double>? SubjectVariance
    {
        get => given.OffsetVariances.Length == 0 ? null : DenseVector.OfArray(given.OffsetVariances);
        init =>
            given = given with
            {
                OffsetVariances = value is null ? [] : Require.Variances(value, SeriesCount, "subjectVariance"),
            };
    }

    /// <summary>If set, the data have these further columns, in which no value may be missing.</summary>
    public OuInputs? Inputs
    {
        get;
        init
        {
            if (value is not null && (value.Drive.RowCount != FactorCount || value.Shift.RowCount != SeriesCount))
            {
                throw new ArgumentException(
                    $"The inputs' drive needs a row for each of {FactorCount} factors, "
                        + $"and their shift for each of {SeriesCount} series."
                );
            }

            if (value?.Names.FirstOrDefault(SeriesNames.Contains) is { } both)
            {
                throw new ArgumentException($"'{both}' is both a series and an input.");
            }

            (field, given) = (value, given with { Drive = value?.DriveRows ?? [], Shift = value?.ShiftRows ?? [] });
        }
    }

    /// <summary>
    /// Fits one model to several subjects, each of which starts afresh. The log-likelihood is the sum of theirs.
    /// </summary>
    /// <param name="subjects">Each one's rows at its own times, with the same columns. One row is enough.</param>
    /// <param name="options">The settings, among them whether each subject has means of its own.</param>
    /// <param name="progress">Told how far the fit has come.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    public static FactorOuFit FitSubjects(
        IReadOnlyList<TimeSeries> subjects,
        FactorOuFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(subjects);
        return new OuFitter(subjects, options ?? new FactorOuFitOptions(), progress, cancellationToken).Run();
    }

    /// <summary>
    /// One subject's own mean of each series, μ plus its offset, as a single row. The fewer values it has, the nearer
    /// that stays to μ. The subject may be one that the fit never saw.
    /// </summary>
    public Estimates SubjectMeans(
        TimeSeries data,
        EngineOptions options = default,
        CancellationToken cancellationToken = default
    )
    {
        OuRows rows = Prepare(data);
        PassSettings settings = options.Settings(null, cancellationToken);
        double[] means = [.. given.Mean],
            variances = SubjectVariance?.ToArray() ?? new double[SeriesCount];
        if (SubjectVariance is not null && rows.Count > 0)
        {
            using var system = new OuSystem(given, rows, settings.Backend!);
            double[] states = NewTable(data, system.Value.States),
                spreads = NewTable(data, system.Value.States);
            KalmanEngine.Filter(
                system.Value,
                new()
                {
                    Filtered = new() { Mean = states, Variance = spreads },
                },
                settings
            );
            (means, variances) = (
                [.. means.Zip(states[^SeriesCount..], (mean, offset) => mean + offset)],
                spreads[^SeriesCount..]
            );
        }

        return new Estimates(means, variances, SeriesCount, settings.Backend!).On(Timeline.Regular(1), SeriesNames);
    }

    /// <summary>
    /// The noise-free signal at any times, before, between or after the rows. The inputs at a time are those of the
    /// next row, or of the last.
    /// </summary>
    public Estimates SmoothAt(
        TimeSeries data,
        Timeline times,
        EngineOptions options = default,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(times);
        OuRows rows = Prepare(data);
        (Timeline merged, int[] sources) = data.Timeline.Merge(times);
        double[] values = new double[Require.Size((long)merged.Count * SeriesCount, "The result")];
        Array.Fill(values, double.NaN);
        List<double> inputs = [];
        for (int row = 0, next = 0; row < merged.Count; next += sources[row++] < rows.Count ? 1 : 0)
        {
            if (sources[row] < rows.Count)
            {
                rows.Series.Row(next).CopyTo(values.AsSpan(row * SeriesCount));
            }

            inputs.AddRange(
                rows is { Inputs: not null, Count: > 0 }
                    ? rows.Inputs.Row(Math.Min(next, rows.Count - 1)).ToArray()
                    : []
            );
        }

        var all = new OuRows(
            new(merged, values, SeriesCount),
            rows.Inputs is null ? null : new(merged, inputs.ToArray(), rows.Inputs.SeriesCount)
        );
        return Smooth(all, options.Settings(progress, cancellationToken))
            .Select([.. Enumerable.Range(0, merged.Count).Where(row => sources[row] >= rows.Count)], times);
    }

    /// <summary>The data without the inputs' columns, and those columns.</summary>
    internal static OuRows SplitInputs(TimeSeries data, IReadOnlyList<string>? names)
    {
        ArgumentNullException.ThrowIfNull(data);
        if (names is null or [])
        {
            return data;
        }

        (TimeSeries others, TimeSeries inputs) = data.SplitOff(names);
        return new(others, Complete(inputs));
    }

    private static TimeSeries Complete(TimeSeries inputs) =>
        inputs.Values.Span.IndexOf(double.NaN) is >= 0 and int gap
            ? throw new ArgumentException(
                $"The input {inputs.Names[gap % inputs.SeriesCount]} is missing at "
                    + $"{inputs.Timeline.Label(gap / inputs.SeriesCount)}; only series may have gaps."
            )
            : inputs;

    /// <summary>The inputs of rows that are still to come, in the model's order.</summary>
    private TimeSeries? Coming(TimeSeries? inputs, int rowCount)
    {
        if (Inputs is null)
        {
            Require.NoRegressors(inputs);
            return null;
        }

        return inputs?.RowCount == rowCount && inputs.SeriesCount == Inputs.Names.Count
            ? Complete(inputs.InOrderOf(Inputs.Names))
            : throw new ArgumentException(
                $"The model needs its inputs as regressors: {string.Join(", ", Inputs.Names)}, "
                    + $"with a row for each of the {rowCount} times."
            );
    }
}
