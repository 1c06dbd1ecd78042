using NativeKalman.Backends;
using NativeKalman.Tests.Support;

namespace NativeKalman.Benchmarks.Imputation;

/// <summary>A table with holes, and the values that were taken out of it.</summary>
internal sealed record HoledTable(TimeSeries Data, double[] Truth)
{
    /// <summary>The three tables that come with their holes, then others with holes of three kinds.</summary>
    public static IEnumerable<(string Name, Func<HoledTable> Make)> All()
    {
        static TimeSeries Load(string name) => PlainCsv.Load(Repository.SharedData(name)).Series();
        foreach (string name in new[] { "london-pm25", "sp500" })
        {
            yield return (name, () => new(Load(name + "/data.csv"), Load(name + "/hidden.csv").Values.ToArray()));
        }

        yield return ("germany-spiky", () =>
            new(Load("germany-pm10/spiky.csv"), Load("germany-pm10/daily.csv").Values.ToArray())
        );
        yield return ("hangzhou, stretches", () => Punch(Load("hangzhou-metro.csv"), 20, together: false));

        (string Name, Func<TimeSeries> Make)[] tables =
        [
            ("brittany", () => Load("brittany/hourly.csv")),
            ("sst", () => Load("sst/daily.csv")),
            ("texas", () => Load("texas/monthly.csv")),
            ("gut", () => Load("gut/log-ratios.csv")),
            ("beijing", () => Load("beijing-weather.csv")),
            ("one-station", () => SeriesColumn.Select(Load("brittany/hourly.csv"), [0])),
            ("three-factors", () => Simulated(1000, 30, 3, 0.95, 0.5)),
            ("random-walks", () => Simulated(1000, 30, 2, 1, 1)),
            ("unrelated", () => Simulated(1000, 30, 0, 0, 0.9)),
        ];
        foreach ((string name, Func<TimeSeries> make) in tables)
        {
            yield return ($"{name}, stretches", () => Punch(make(), 20, together: false));
            yield return ($"{name}, cells", () => Punch(make(), 1, together: false));
            yield return ($"{name}, rows", () => Punch(make(), 5, together: true));
        }
    }

    /// <summary>
    /// Autoregressive factors and idiosyncratic components, all with unit innovations, under standard normal loadings.
    /// </summary>
    public static TimeSeries Simulated(int rows, int series, int rank, double shared, double own)
    {
        Random random = RandomSource.Create(1);
        double[] loadings = [.. Enumerable.Range(0, series * rank).Select(_ => random.NextGaussian())];
        double[] f = new double[rank],
            u = new double[series],
            values = new double[rows * series];
        for (int cell = 0; cell < values.Length; cell++)
        {
            int i = cell % series;
            f = i == 0 ? Array.ConvertAll(f, x => (shared * x) + random.NextGaussian()) : f;
            u[i] = (own * u[i]) + random.NextGaussian();
            values[cell] = u[i] + Spans.Dot(f, loadings.AsSpan(i * rank, rank));
        }

        return new TimeSeries(values, series);
    }

    /// <summary>Takes out about a fifth, in stretches of one series or of all together.</summary>
    public static HoledTable Punch(TimeSeries full, int length, bool together)
    {
        Random random = RandomSource.Create(2);
        int d = full.SeriesCount;
        double[] values = full.Values.ToArray();
        for (int hole = 0; hole < 0.22 * full.RowCount * (together ? 1 : d) / length; hole++)
        {
            (int first, int series) = (random.Next(full.RowCount - length + 1), random.Next(d));
            for (int row = first; row < first + length; row++)
            {
                (together ? values.AsSpan(row * d, d) : values.AsSpan((row * d) + series, 1)).Fill(double.NaN);
            }
        }

        return new(new TimeSeries(full.Timeline, values, d) { Names = full.Names }, full.Values.ToArray());
    }

    /// <summary>The mean of a function over the cells that were taken out.</summary>
    public double Average(Func<int, double> of) =>
        Enumerable
            .Range(0, Truth.Length)
            .Where(cell => double.IsNaN(Data.Values.Span[cell]) && !double.IsNaN(Truth[cell]))
            .Average(of);

    public double Rmse(ReadOnlyMemory<double> fills) =>
        Math.Sqrt(Average(cell => Math.Pow(fills.Span[cell] - Truth[cell], 2)));

    public double Coverage(Estimates fills) =>
        Average(cell =>
            Math.Abs(fills.Means.Span[cell] - Truth[cell]) <= 1.959964 * Math.Sqrt(fills.Variances.Span[cell]) ? 1 : 0
        );

    public double InterpolationRmse()
    {
        double[][] columns = [.. Enumerable.Range(0, Data.SeriesCount).Select(i => SeriesColumn.Of(Data, i))];
        Array.ForEach(columns, column => SeriesColumn.Interpolate(column, holdsEnds: true));
        return Rmse(
            Enumerable
                .Range(0, Truth.Length)
                .Select(cell => columns[cell % columns.Length][cell / columns.Length])
                .ToArray()
        );
    }
}
