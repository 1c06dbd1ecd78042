using NativeKalman.Persistence;

namespace NativeKalman.Tests.Contracts;

/// <summary>A small model of each kind, with data drawn from it.</summary>
internal static class Kinds
{
    public const int Rows = 300;

    public static Timeline Days { get; } =
        Timeline.FromDays([.. Enumerable.Range(0, Rows).Select(new DateOnly(2024, 1, 1).AddDays)]);

    public static (ISeriesModel Model, TimeSeries Data) Series(string kind)
    {
        ISeriesModel model = kind switch
        {
            "linear" => Parse(
                """
                "kind": "linear", "series": ["a", "b"], "transition": [[0.8, 0.3], [-0.1, 0.5]],
                "processCovariance": [[1, 0.2], [0.2, 0.5]], "loadings": [[1, 0], [0.4, -1]],
                "noiseVariance": [0.3, 0.6], "initial": "stationary"
                """
            ),
            "continuous" => Parse(
                """
                "kind": "linear", "series": ["a", "b"], "drift": [[-0.3, 0.4], [-0.1, -0.5]],
                "diffusion": [[1, 0.2], [0.2, 0.5]], "loadings": [[1, 0], [0.4, -1]],
                "noiseVariance": [0.3, 0.6], "initial": "stationary"
                """
            ),
            "ou" => Parse(
                """
                "kind": "ou", "series": ["a", "b"], "theta": [[0.3, 0.25], [-0.5, 0.125]],
                "loadings": [[0.9, 0.2], [0.5, -0.4]], "mean": [-3, 4], "noiseVariance": [0.3, 0.1]
                """
            ),
            _ => Parse(
                """
                "kind": "psmf", "series": ["a", "b"], "dictionary": [[1], [-0.5]], "dictionaryCovariance": [[1e-6]],
                "state": { "mean": [0], "covariance": [[1]] }, "dynamics": { "type": "random-walk" },
                "processCovariance": [[0.1]], "noiseVariance": [1, 2]
                """
            ),
        };
        return (model, Holed(model.Simulate(Days, seed: 1)));
    }

    public static (IFieldModel Model, FieldSeries Data) Field(string kind)
    {
        IFieldModel model = ModelFile.Load<IFieldModel>(
            Path.Combine(Paths.Root, "tests", "fixtures", "v1", kind + ".json")
        );
        Locations sites =
            kind == "sfpc"
                ? new([0.25, 0.5, 0.8, 0.1, 0.6, 0.9], 2)
                : Locations.Geographic([-3.5, 48.2, -2, 47.6, -3, 48.9]);
        var times = new Timeline([.. Enumerable.Range(0, Rows).Select(row => 10 + (0.5 * row))]);
        FieldSeries pairs = new FieldSeries(new TimeSeries(times, new double[3 * Rows], 3), sites).Scattered();
        FieldSeries drawn = model.Simulate(pairs.Series.Timeline, pairs.Places, seed: 1);
        return (model, new FieldSeries(Holed(new TimeSeries(times, drawn.Series.Values.Span, 3)), sites));
    }

    public static ISeriesModel Parse(string fields) =>
        ModelFile.Parse<ISeriesModel>($$"""{ "format": "nativekalman", "version": 1, {{fields}} }""");

    private static TimeSeries Holed(TimeSeries data) =>
        data.WithValues([.. data.Values.ToArray().Select((value, cell) => cell % 11 == 7 ? double.NaN : value)]);
}
