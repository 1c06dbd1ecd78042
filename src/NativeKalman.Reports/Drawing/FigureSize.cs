namespace NativeKalman.Reports;

/// <summary>The size of a figure on the page, in CSS pixels.</summary>
internal readonly record struct FigureSize(int Width, int Height)
{
    public static FigureSize Wide => new(960, 220);

    public static FigureSize Half => new(472, 310);

    public static FigureSize Third => new(309, 250);
}
