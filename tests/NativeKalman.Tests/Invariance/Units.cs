using CsCheck;

namespace NativeKalman.Tests.Invariance;

/// <summary>A change of unit and origin: x becomes factor (x + offset).</summary>
internal readonly record struct Unit(double Factor, double Offset)
{
    /// <summary>None, degrees Celsius, Julian days and Unix time.</summary>
    private static readonly double[] Offsets = [0, -273.15, 2.46e6, 1.7e9];

    /// <summary>Factors from 1e-9 to 1e9, often at those ends, and offsets up to Unix time.</summary>
    public static Gen<Unit> Any { get; } =
        Gen.Select(
            Gen.Int[-1500, 1500].Select(hundredths => Math.Clamp(hundredths / 100.0, -9, 9)),
            Gen.Int[0, Offsets.Length - 1].Select(i => Offsets[i]),
            (power, offset) => new Unit(Math.Pow(10, power), offset)
        );

    public double Apply(double x) => Factor * (x + Offset);

    public double Undo(double x) => (x / Factor) - Offset;
}

/// <summary>Other units for the times, the values of each series and the coordinates of a data set.</summary>
internal sealed record Units(Unit Time, Unit[] Values, Unit Space)
{
    /// <summary>Checks a property on seeded draws. NKALMAN_TEST_UNITS sets how many.</summary>
    public static void Check(int series, int draws, Action<Units> property)
    {
        Gen<Units> any = Gen.Select(Unit.Any, Unit.Any.Array[series], Unit.Any, (time, values, space) =>
            new Units(time, values, space)
        );
        draws = int.TryParse(Environment.GetEnvironmentVariable("NKALMAN_TEST_UNITS"), out int asked) ? asked : draws;
        for (uint draw = 1; draw <= draws; draw++)
        {
            // CsCheck seeds only the first case of a sample.
            any.Sample(
                property,
                seed: new PCG(draw, 0x9E3779B97F4A7C15 * draw).ToString(),
                iter: 1,
                threads: 1,
                print: units => $"{units}"
            );
        }
    }

    public TimeSeries Apply(TimeSeries data) =>
        new(
            [.. data.Timeline.Times.ToArray().Select(Time.Apply)],
            [.. data.Values.ToArray().Select((value, cell) => OfCell(cell).Apply(value))],
            data.SeriesCount
        );

    public Locations Apply(Locations places) =>
        new(
            [.. Enumerable.Range(0, places.Count).SelectMany(i => places[i].ToArray()).Select(Space.Apply)],
            places.Dimension
        );

    public FieldSeries Apply(FieldSeries data) => new(Apply(data.Series), Apply(data.Places));

    /// <summary>Asserts that a fit in these units ended as the one of the original data did.</summary>
    public void AssertSame(FitSummary expected, FitSummary actual, TimeSeries data, double tolerance)
    {
        double jacobian = data
            .Values.ToArray()
            .Select((value, cell) => double.IsNaN(value) ? 0 : Math.Log(OfCell(cell).Factor))
            .Sum();
        Assert.Equal(expected.LogLikelihood, actual.LogLikelihood + jacobian, tolerance);
        Assert.Equal((true, expected.ParameterCount), (actual.Converged, actual.ParameterCount));
        Assert.Equal(
            expected.CodedWarnings.Select(warning => warning.Code),
            actual.CodedWarnings.Select(warning => warning.Code)
        );
    }

    /// <summary>Asserts that estimates in these units are those of the original data.</summary>
    public void AssertSame(Estimates expected, Estimates actual, double tolerance)
    {
        Close.To(
            expected.Means.Span,
            [.. actual.Means.ToArray().Select((mean, cell) => OfCell(cell).Undo(mean))],
            tolerance,
            "means"
        );
        Close.To(
            expected.Variances.Span,
            [.. actual.Variances.ToArray().Select((variance, cell) => variance / Math.Pow(OfCell(cell).Factor, 2))],
            tolerance,
            "variances"
        );
    }

    public override string ToString() => $"time {Time}, values {string.Join(", ", Values)}, space {Space}";

    private Unit OfCell(int cell) => Values[cell % Values.Length];
}
