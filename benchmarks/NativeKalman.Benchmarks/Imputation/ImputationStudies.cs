using NativeKalman.Imputation;

namespace NativeKalman.Benchmarks.Imputation;

/// <summary>The accuracy and the speed of imputation, with no options.</summary>
internal static class ImputationStudies
{
    public static void Errors(string[] names)
    {
        var table = new MarkdownTable("Table", "Rank", "RMSE", "Its estimate", "Interpolation", "PSMF", "Inside 95%");
        foreach ((string name, HoledTable holed) in Named(names))
        {
            ImputationResult result = Imputer.Impute(holed.Data),
                psmf = Imputer.Impute(holed.Data, new() { Method = ImputationMethod.Psmf });
            table.Row(
                name,
                result.Rank,
                holed.Rmse(result.Values.Means),
                result.Error?.Rmse,
                holed.InterpolationRmse(),
                holed.Rmse(psmf.Values.Means),
                $"{100 * holed.Coverage(result.Values):f1}%"
            );
        }
    }

    /// <summary>A stream leaves empty the holes before a series' first value, so those are not scored for it.</summary>
    public static void PsmfErrors(string[] names)
    {
        var table = new MarkdownTable("Table", "psmf", "rpsmf", "Stream", "Interpolation");
        foreach ((string name, HoledTable holed) in Named(names))
        {
            string Score(ReadOnlyMemory<double> fills, ReadOnlyMemory<double> variances)
            {
                double Filled(Func<double, int, double> of) =>
                    holed.Average(cell =>
                        double.IsNaN(fills.Span[cell]) ? 0 : of(fills.Span[cell] - holed.Truth[cell], cell)
                    );
                double share = Filled((_, _) => 1),
                    squares = Filled((error, _) => error * error);
                double inside = Filled((error, cell) => error * error <= 1.96 * 1.96 * variances.Span[cell] ? 1 : 0);
                return $"{Math.Sqrt(squares / share):G3} ({inside / share:P1})";
            }

            string Batch(ImputationMethod method)
            {
                Estimates fills = Imputer.Impute(holed.Data, new() { Method = method }).Values;
                return Score(fills.Means, fills.Variances);
            }

            (double[] streamed, double[] variances) = Stream(holed.Data);
            table.Row(
                name,
                Batch(ImputationMethod.Psmf),
                Batch(ImputationMethod.RobustPsmf),
                Score(streamed, variances),
                holed.InterpolationRmse()
            );
        }
    }

    public static void Speed()
    {
        static double Seconds(TimeSeries data, int threads) =>
            Stopwatches.Once(() => Imputer.Impute(data, new() { Threads = threads }));
        static TimeSeries Simulated(int series) =>
            HoledTable.Punch(HoledTable.Simulated(1000, series, 3, 0.95, 0.5), 20, together: false).Data;

        (string Name, TimeSeries Data)[] tables =
        [
            .. HoledTable.All().Take(2).Select(entry => (entry.Name, entry.Make().Data)),
            .. Enumerable.Range(0, 3).Select(doublings => ("three-factors", Simulated(250 << doublings))),
        ];
        Seconds(tables[0].Data, 2);
        var table = new MarkdownTable("Table", "Rows × series", "One thread", "Two threads", "Speed-up");
        foreach ((string name, TimeSeries data) in tables)
        {
            (double one, double two) = (Seconds(data, 1), Seconds(data, 2));
            table.Row(
                name,
                $"{data.RowCount} × {data.SeriesCount}",
                MarkdownTable.Time(one),
                MarkdownTable.Time(two),
                MarkdownTable.Ratio(one, two)
            );
        }
    }

    private static IEnumerable<(string Name, HoledTable Table)> Named(string[] names) =>
        HoledTable
            .All()
            .Where(entry => names.Length == 0 || names.Any(entry.Name.StartsWith))
            .Select(entry => (entry.Name, entry.Make()));

    private static (double[] Fills, double[] Variances) Stream(TimeSeries data)
    {
        var stream = new StreamingImputer(data.Names);
        int width = data.SeriesCount;
        double[] fills = new double[data.Values.Length],
            deviations = new double[fills.Length];
        for (int row = 0; row < data.RowCount; row++)
        {
            stream.Update(data.Row(row), fills.AsSpan(row * width, width), deviations.AsSpan(row * width, width));
        }

        return (fills, Array.ConvertAll(deviations, deviation => deviation * deviation));
    }
}
