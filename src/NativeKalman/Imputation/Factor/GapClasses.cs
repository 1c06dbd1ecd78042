namespace NativeKalman.Imputation;

/// <summary>
/// The gaps between rows in units of the median one, rounded to quarter octaves so that they are few.
/// </summary>
internal sealed class GapClasses
{
    public GapClasses(Timeline timeline)
    {
        double median = timeline.MedianGap;
        int[] classes =
        [
            .. Enumerable
                .Range(0, timeline.Count)
                .Select(t =>
                    t == 0 ? 0 : (int)Math.Round(4 * Math.Clamp(Math.Log2(timeline.GapBefore(t) / median), -6, 20))
                ),
        ];
        int[] distinct = [.. classes.Distinct().Order()];
        Lengths = Array.ConvertAll(distinct, size => Math.Pow(2, size / 4.0));
        Index = Array.ConvertAll(classes, size => Array.BinarySearch(distinct, size));
    }

    public double[] Lengths { get; }

    public int[] Index { get; }
}
