using MathNet.Numerics.Interpolation;
using static System.FormattableString;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Curves in time: a trend plus a season. A curve's coefficients are the trend's values at evenly spaced knots, through
/// which it is a natural cubic spline, and then a cosine and a sine for each harmonic.
/// </summary>
internal sealed class TimeBasis
{
    public const int MaxKnots = 200;
    public const int MaxHarmonics = 100;

    private readonly CubicSpline[] cardinals;

    /// <param name="span">The step of the last knot; the first is at step 0.</param>
    /// <param name="knots">The number of knots.</param>
    /// <param name="period">The steps in a seasonal cycle, if there is one.</param>
    /// <param name="harmonics">The number of its harmonics.</param>
    public TimeBasis(int span, int knots, double? period, int harmonics)
    {
        if (knots < 2 || knots > Math.Min(MaxKnots, span + 1))
        {
            throw new ArgumentException(
                $"The trend has {knots} knots; over {span + 1} steps it must have from 2 to "
                    + $"{Math.Min(MaxKnots, span + 1)}."
            );
        }

        if (period is double steps && !(steps >= 2 && double.IsFinite(steps)))
        {
            throw new ArgumentException(Invariant($"period is {steps}; a season must be at least 2 steps long."));
        }

        int most = (int)Math.Min(MaxHarmonics, (period ?? 0) / 2);
        if (harmonics < Math.Min(1, most) || harmonics > most)
        {
            throw new ArgumentException(
                period is null
                    ? $"harmonics is {harmonics}, but there is no period."
                    : Invariant(
                        $"harmonics is {harmonics}; with a period of {period} steps it must be from 1 to {most}."
                    )
            );
        }

        (Span, Knots, Period, Harmonics) = (span, knots, period, harmonics);
        double[] places = [.. Enumerable.Range(0, knots).Select(k => k / (knots - 1.0))];
        cardinals =
        [
            .. Enumerable
                .Range(0, knots)
                .Select(k =>
                    CubicSpline.InterpolateNaturalSorted(places, [.. places.Select((_, i) => i == k ? 1.0 : 0)])
                ),
        ];
    }

    public int Span { get; }

    public int Knots { get; }

    public double? Period { get; }

    public int Harmonics { get; }

    /// <summary>The season's coefficients. A harmonic of two steps has no sine, which is zero at every step.</summary>
    public int SeasonSize => (2 * Harmonics) - (2 * Harmonics == Period ? 1 : 0);

    public int Size => Knots + SeasonSize;

    /// <summary>
    /// What a site's own coefficients multiply, given a row of <see cref="At"/>: 1, the drifts, and the season.
    /// </summary>
    /// <remarks>Drift m is the trend whose value at knot k is cos(π m (k + 1/2) / knots).</remarks>
    public double[] SiteRow(double[] row) =>
        [
            1,
            .. Enumerable
                .Range(1, Knots - 1)
                .Select(m => Enumerable.Range(0, Knots).Sum(k => row[k] * double.CosPi(m * (k + 0.5) / Knots))),
            .. row.AsSpan(Knots),
        ];

    /// <summary>Every basis function at a step. Beyond the knots the trend goes on in a straight line.</summary>
    public double[] At(int step)
    {
        double[] row = new double[Size];
        double u = (double)step / Span,
            end = Math.Clamp(u, 0, 1);
        for (int k = 0; k < Knots; k++)
        {
            row[k] = cardinals[k].Interpolate(end) + (u == end ? 0 : (u - end) * cardinals[k].Differentiate(end));
        }

        for (int i = 0; i < SeasonSize; i++)
        {
            double halfTurns = 2.0 * ((i / 2) + 1) * step / Period!.Value;
            row[Knots + i] = i % 2 == 0 ? double.CosPi(halfTurns) : double.SinPi(halfTurns);
        }

        return row;
    }

    /// <summary>
    /// An entry of the roughness: the integral of f''² with the record as the unit of time, and for the season that of
    /// (f'' + ω² f)² with the period as the unit. A straight line and a plain sinusoid cost nothing.
    /// </summary>
    public double Roughness(int a, int b)
    {
        if (a >= Knots || b >= Knots)
        {
            int harmonic = ((a - Knots) / 2) + 1;
            return a == b ? Math.Pow(4 * Math.PI * Math.PI * ((harmonic * harmonic) - 1), 2) / 2 : 0;
        }

        // Second derivatives are linear between knots, so this is exact.
        double sum = 0,
            width = 1 / (Knots - 1.0);
        for (int k = 0; k + 1 < Knots; k++)
        {
            (double a0, double a1) = (
                cardinals[a].Differentiate2(k * width),
                cardinals[a].Differentiate2((k + 1) * width)
            );
            (double b0, double b1) = (
                cardinals[b].Differentiate2(k * width),
                cardinals[b].Differentiate2((k + 1) * width)
            );
            sum += width * ((a0 * ((2 * b0) + b1)) + (a1 * (b0 + (2 * b1)))) / 6;
        }

        return sum;
    }
}
