using System.Text.Json.Serialization;
using MathNet.Numerics.Distributions;

namespace NativeKalman;

/// <summary>A table of Gaussian estimates: one row per time or point, and one column per series or state.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class Estimates
{
    private readonly double[] means;
    private readonly double[] variances;
    private Labels labels = new();

    /// <summary>
    /// Estimates made elsewhere, with a row for each time and a column for each name. The numbers are copied.
    /// </summary>
    public Estimates(
        Timeline timeline,
        IReadOnlyList<string> names,
        ReadOnlySpan<double> means,
        ReadOnlySpan<double> variances,
        Backend? backend = null
    )
        : this(means.ToArray(), variances.ToArray(), names?.Count ?? 0, backend ?? Backend.Managed)
    {
        ArgumentNullException.ThrowIfNull(timeline);
        ArgumentOutOfRangeException.ThrowIfZero(ColumnCount, nameof(names));
        Require.Length(means.Length, (long)timeline.Count * ColumnCount, nameof(means));
        Require.Length(variances.Length, means.Length, nameof(variances));
        labels = new Labels { Times = new(timeline), Names = Require.Names(names, ColumnCount) };
    }

    /// <summary>Takes over both arrays.</summary>
    internal Estimates(double[] means, double[] variances, int columnCount, Backend backend)
    {
        this.means = means;
        this.variances = variances;
        ColumnCount = columnCount;
        Backend = backend;
    }

    [JsonConstructor]
    internal Estimates(
        ReadOnlyMemory<double> means,
        ReadOnlyMemory<double> variances,
        Backend backend,
        Timeline timeline,
        IReadOnlyList<string> names,
        Locations? places,
        IReadOnlyList<CodedWarning> warnings
    )
        : this(timeline, names, means.Span, variances.Span, backend) =>
        labels = labels with { Places = places, Warnings = warnings };

    /// <summary>The number of rows.</summary>
    public int RowCount => means.Length / ColumnCount;

    /// <summary>The number of columns.</summary>
    public int ColumnCount { get; }

    /// <summary>The time of each row; 0, 1, 2 and so on where the rows have none.</summary>
    public Timeline Timeline => labels.Times?.Value ?? Timeline.Regular(RowCount);

    /// <summary>The name of each column: a series, a site, a state, or "value" for points of a field.</summary>
    public IReadOnlyList<string> Names => labels.Names ?? Require.Names(null, ColumnCount);

    /// <summary>For a field, the place of each column if those are sites, and otherwise of each row.</summary>
    public Locations? Places => labels.Places;

    /// <summary>What may have changed the answer, such as absent steps in the data.</summary>
    public IReadOnlyList<CodedWarning> Warnings => labels.Warnings ?? labels.SteppedTimes?.StepPerRowWarnings() ?? [];

    /// <summary>All means, row after row.</summary>
    public ReadOnlyMemory<double> Means => means;

    /// <summary>All variances, row after row.</summary>
    public ReadOnlyMemory<double> Variances => variances;

    /// <summary>The backend that computed them.</summary>
    public Backend Backend { get; }

    /// <summary>The mean of one cell.</summary>
    public double Mean(int row, int column = 0) => means[Cell(row, column)];

    /// <summary>The standard deviation of one cell.</summary>
    public double StandardDeviation(int row, int column = 0) => Math.Sqrt(variances[Cell(row, column)]);

    /// <summary>The central interval of one cell that has the given probability.</summary>
    public (double Lower, double Upper) Interval(int row, int column = 0, double probability = 0.95)
    {
        if (!(probability > 0 && probability < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(probability), "A probability lies between 0 and 1.");
        }

        double reach = Normal.InvCDF(0, 1, 0.5 + (probability / 2)) * StandardDeviation(row, column);
        return (Mean(row, column) - reach, Mean(row, column) + reach);
    }

    /// <summary>Its first and last rows, each cell as a mean and a standard deviation, and any warnings.</summary>
    public override string ToString() =>
        TextTable.Of($"Mean ± standard deviation at {Timeline}", Timeline, Names, (row, column) =>
            TextTable.Number(Mean(row, column))
            + (variances.Length == 0 ? "" : $" ± {TextTable.Number(StandardDeviation(row, column), 3)}")
        ) + TextTable.Lines(Warnings);

    internal static string[] StateNames(int count) =>
        [.. Enumerable.Range(1, count).Select(number => $"state{number}")];

    /// <summary>The same numbers at these times, which a model may have taken as one step for each row.</summary>
    internal Estimates On(Timeline times, IReadOnlyList<string> names, bool stepPerRow = false) =>
        With(
            new()
            {
                Times = new(times),
                Names = names,
                SteppedTimes = stepPerRow ? times : null,
            }
        );

    /// <summary>The same numbers at the steps that follow these times.</summary>
    internal Estimates After(Timeline times, IReadOnlyList<string> names) =>
        With(labels with { Times = new(() => times.Next(RowCount)), Names = names });

    /// <summary>The same numbers in the shape of a field's values.</summary>
    internal Estimates Of(FieldSeries data) =>
        With(
            new()
            {
                Times = new(data.Series.Timeline),
                Names = data.HasFixedSites ? data.Series.Names : ["value"],
                Places = data.Places,
            }
        );

    /// <summary>The same numbers at pairs of a time and a place.</summary>
    internal Estimates At(Timeline times, Locations places) =>
        With(
            new()
            {
                Times = new(times),
                Names = ["value"],
                Places = places,
            }
        );

    /// <summary>
    /// With what must be said of data at these times, if a model took one step for each of their rows.
    /// </summary>
    internal Estimates WithStepWarnings(Timeline? times) => With(labels with { SteppedTimes = times });

    /// <summary>With these warnings, if there are any.</summary>
    internal Estimates WithWarnings(IReadOnlyList<CodedWarning>? warnings) =>
        warnings is null or [] ? this : With(labels with { Warnings = [.. Warnings, .. warnings] });

    /// <summary>The rows from <paramref name="start"/> on.</summary>
    internal Estimates From(int start) =>
        Select([.. Enumerable.Range(start, RowCount - start)], Timeline.Slice(start, RowCount - start));

    /// <summary>The listed rows, which are at the given times.</summary>
    internal Estimates Select(int[] rows, Timeline times)
    {
        double[] Pick(double[] all)
        {
            double[] picked = new double[rows.Length * ColumnCount];
            for (int i = 0; i < rows.Length; i++)
            {
                Array.Copy(all, rows[i] * ColumnCount, picked, i * ColumnCount, ColumnCount);
            }

            return picked;
        }

        return new(Pick(means), Pick(variances), ColumnCount, Backend) { labels = labels with { Times = new(times) } };
    }

    /// <summary>The estimates of a signal with noise variances added, which repeat if they are fewer.</summary>
    internal Estimates PlusNoise(IReadOnlyList<double> noiseVariances) =>
        new(
            means,
            [.. variances.Select((variance, i) => variance + noiseVariances[i % noiseVariances.Count])],
            ColumnCount,
            Backend
        )
        {
            labels = labels,
        };

    private Estimates With(Labels others) => new(means, variances, ColumnCount, Backend) { labels = others };

    private int Cell(int row, int column) =>
        (uint)row < RowCount && (uint)column < ColumnCount
            ? (row * ColumnCount) + column
            : throw new ArgumentOutOfRangeException(
                nameof(row),
                $"({row}, {column}) is outside {RowCount} x {ColumnCount}."
            );

    /// <summary>The calendar is asked only when times or warnings are, so that a pass does not pay for it.</summary>
    private sealed record Labels
    {
        public Lazy<Timeline>? Times { get; init; }

        public IReadOnlyList<string>? Names { get; init; }

        public Locations? Places { get; init; }

        public IReadOnlyList<CodedWarning>? Warnings { get; init; }

        public Timeline? SteppedTimes { get; init; }
    }
}
