using NativeKalman.Cli.Summaries;

namespace NativeKalman.Cli.Kinds;

/// <summary>The sentences that say what a result is, for every kind.</summary>
internal static class Wording
{
    /// <summary>Such as "203 rows of 4 series, with 2 values missing".</summary>
    public static string Size(TimeSeries data)
    {
        long missing = ((long)data.RowCount * data.SeriesCount) - data.ObservedCount;
        return Format.Count(data.RowCount, "row")
            + (data.SeriesCount > 1 ? $" of {Format.Count(data.SeriesCount, "series")}" : "")
            + (missing > 0 ? $", with {Format.Count(missing, "value")} missing" : "");
    }

    public static string Smoothed(string kind, TimeSeries data, bool withNoise) =>
        $"The {kind} model's estimate of the signal behind the data ({Size(data)}), from values both before and after. "
        + (
            withNoise
                ? "The bands include the measurement noise, so about 95% of the data should lie inside."
                : "The bands leave out the measurement noise, so the data may well lie outside."
        );

    public static string States(string kind, TimeSeries data) =>
        $"The hidden states of the {kind} model, estimated from all the data ({Size(data)}).";

    public static string Forecast(string kind, TimeSeries data) =>
        $"What the {kind} model expects after the data ({Size(data)}). A new measurement should fall inside its band "
        + "95 times in 100; the bands take the model's parameters as known.";

    public static string Simulated(string kind, int values, int seed) =>
        $"One draw of {Format.Count(values, "value")} from the {kind} model, measurement noise included, "
        + $"with seed {seed}.";
}
