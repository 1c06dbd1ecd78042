namespace NativeKalman.Tests.Support;

/// <summary>Comparisons relative to the largest magnitude of what is expected.</summary>
internal static class Close
{
    public static void To(double expected, double actual, double tolerance, string what = "value") =>
        To([expected], [actual], tolerance, what);

    public static void To(
        ReadOnlySpan<double> expected,
        ReadOnlySpan<double> actual,
        double tolerance,
        string what = "values"
    )
    {
        Assert.Equal(expected.Length, actual.Length);
        double scale = expected.ToArray().Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        for (int i = 0; i < expected.Length; i++)
        {
            if (!expected[i].Equals(actual[i]) && !(Math.Abs(expected[i] - actual[i]) <= tolerance * scale))
            {
                Assert.Fail($"{what}[{i}] is {actual[i]:R}, expected {expected[i]:R} within {tolerance * scale:G3}.");
            }
        }
    }
}
