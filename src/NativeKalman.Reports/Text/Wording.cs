namespace NativeKalman.Reports;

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

    public static string Smoothed(TimeSeries data, bool withNoise) =>
        $"The model's estimate of the signal behind the data ({Size(data)}), from values both before and after. "
        + (
            withNoise
                ? "The bands include the measurement noise, so about 95% of the data should lie inside."
                : "The bands leave out the measurement noise, so the data may well lie outside."
        );

    public static string Forecast(TimeSeries data) =>
        $"What the model expects after the data ({Size(data)}). A new measurement should fall inside its band "
        + "95 times in 100; the bands take the model's parameters as known.";
}
