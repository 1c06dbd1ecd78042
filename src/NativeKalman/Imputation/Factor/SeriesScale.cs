using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>The standard units of a series, and the limits of its fills.</summary>
internal readonly record struct SeriesScale(Scaler Units, double Lowest, double Highest)
{
    /// <summary>An extreme keeps coming back if this many values equal it, and one in <see cref="Rarity"/>.</summary>
    private const int FewestRepeats = 5;
    private const int Rarity = 50;

    /// <summary>An extreme that keeps coming back, like the zero of rainfall, is a limit.</summary>
    public static SeriesScale Of(double[] column)
    {
        double[] values = Array.FindAll(column, value => !double.IsNaN(value));
        double Limit(double extreme, double none) =>
            values.AsSpan().Count(extreme) >= Math.Max(FewestRepeats, values.Length / Rarity) ? extreme : none;
        return new(
            Scaler.Of(column),
            Limit(values.Min(), double.NegativeInfinity),
            Limit(values.Max(), double.PositiveInfinity)
        );
    }

    public double Restore(double fill) => Math.Clamp(Units.Restore(fill), Lowest, Highest);
}
