using System.Globalization;

namespace NativeKalman.StateSpace;

/// <summary>Makes and checks the arrays that results are written to.</summary>
internal static class ResultTable
{
    /// <summary>Below this many numbers it is not worth asking how much memory there is.</summary>
    private const long Small = 1 << 24;

    public static double[] New(long rows, long columns)
    {
        RequireRoom((double)rows * columns);
        return new double[Require.Size(rows * columns, "The result")];
    }

    /// <summary>Refuses a result of so many numbers that it cannot be held, before any work is done for it.</summary>
    public static void RequireRoom(double numbers)
    {
        if (
            numbers > Small
            && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes is long bytes
            && numbers * sizeof(double) > bytes
        )
        {
            (double needed, double available) = (numbers * sizeof(double) / 1e9, bytes / 1e9);
            throw new ArgumentException(
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"The result would take {needed:F1} GB, and there are {available:F1} GB; "
                        + $"ask for fewer rows or less detail."
                )
            );
        }
    }

    /// <summary>A caller's spans for means and, unless that one is empty, variances.</summary>
    public static void RequireSpans(long length, Span<double> means, Span<double> variances)
    {
        Require.Length(means.Length, length, nameof(means));
        Require.Length(variances.Length, variances.IsEmpty ? 0 : length, nameof(variances));
        Require.Apart(means, variances, "means and variances");
    }
}
