namespace NativeKalman.Reports;

/// <summary>A place in a figure's data area, as shares of its axes from the bottom left.</summary>
internal readonly record struct Point(double X, double Y)
{
    /// <summary>False for a gap.</summary>
    public bool IsFinite => double.IsFinite(X) && double.IsFinite(Y);
}
