namespace NativeKalman.Reports;

/// <summary>Turns values into colours. Maps that are to be compared share one.</summary>
internal sealed class ColourScale
{
    private readonly Colour[] stops;

    private ColourScale(Axis range, params string[] stops) =>
        (Range, this.stops) = (range, Array.ConvertAll(stops, Colour.Parse));

    public Axis Range { get; }

    /// <summary>
    /// From dark to light over the range of the values, through nine colours of viridis (public domain).
    /// </summary>
    public static ColourScale Sequential(IEnumerable<double> values) =>
        new(
            Axis.Around(values),
            "#440154",
            "#472d7b",
            "#3b528b",
            "#2c728e",
            "#21918c",
            "#28ae80",
            "#5ec962",
            "#addc30",
            "#fde725"
        );

    /// <summary>Blue below zero, white at zero and red above.</summary>
    public static ColourScale Diverging(IEnumerable<double> values) =>
        new(
            Axis.Around(values.SelectMany(value => new[] { value, -value })),
            "#17508f",
            "#6fa8d2",
            "#f7f7f7",
            "#e58f6e",
            "#a51d2a"
        );

    /// <summary>For phases: hues of about one lightness, the same at both ends.</summary>
    public static ColourScale Cyclic(double min, double max) =>
        new(new Axis(min, max), "#b0761a", "#d4524f", "#cf45b0", "#8a68e6", "#3583c4", "#1a958a", "#5f9630", "#b0761a");

    /// <summary>
    /// For phases, with the values to draw. Those within a third of a cycle would look alike on the whole circle, so
    /// they get a scale of their own, and run on past its end if they straddle it.
    /// </summary>
    public static (double[] Values, ColourScale Scale) ForPhases(double[] phases, double min, double max)
    {
        double cycle = max - min,
            first = phases.FirstOrDefault(double.IsFinite);
        double[] near = Array.ConvertAll(phases, phase => first + Math.IEEERemainder(phase - first, cycle));
        ColourScale own = Sequential(near);
        return own.Range.Max - own.Range.Min < cycle / 3 ? (near, own) : (phases, Cyclic(min, max));
    }

    /// <summary>From white at 0 to a strong colour at <paramref name="max"/>.</summary>
    public static ColourScale Amount(double max) => new(Axis.Around([0, max]), "#ffffff", Ink.Orange);

    /// <summary>The colour at a share of the range.</summary>
    public Colour At(double share)
    {
        double place = Math.Clamp(share, 0, 1) * (stops.Length - 1);
        int before = Math.Min((int)place, stops.Length - 2);
        return stops[before].Towards(stops[before + 1], place - before);
    }

    public bool IsDarkAt(double value) => At(Range.Share(value)).IsDark;
}
