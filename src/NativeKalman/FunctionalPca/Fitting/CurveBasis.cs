using NativeKalman.Backends;

namespace NativeKalman.FunctionalPca;

/// <summary>The curves of a <see cref="TimeBasis"/> whose mean over the fitted steps is zero, tabulated.</summary>
internal sealed class CurveBasis
{
    private readonly double[][] columns;
    private readonly double[] means;

    public CurveBasis(TimeBasis time)
    {
        // The trend's functions sum to 1, so the first is left out with the constant.
        (Time, Size, Steps) = (time, time.Size - 1, time.Span + 1);
        Require.Size((long)Steps * Size, "The table of trend and season");
        double[][] rows = [.. Enumerable.Range(0, Steps).Select(time.At)];
        means = [.. Enumerable.Range(1, Size).Select(c => rows.Average(row => row[c]))];
        columns = [.. means.Select((mean, c) => Array.ConvertAll(rows, row => row[c + 1] - mean))];
        Rows = [.. Enumerable.Range(0, Steps).SelectMany(t => columns.Select(column => column[t]))];
        SiteRows = [.. rows.SelectMany(time.SiteRow)];
        Roughness = [.. Enumerable.Range(0, Size * Size).Select(i => time.Roughness(1 + (i % Size), 1 + (i / Size)))];
    }

    public TimeBasis Time { get; }

    public int Size { get; }

    public int Steps { get; }

    /// <summary>The functions at each step in turn.</summary>
    public double[] Rows { get; }

    /// <summary>The number of a site's own coefficients: an offset, drifts and a season.</summary>
    public int SiteSize => Time.Size;

    /// <summary>What those multiply at each step in turn.</summary>
    public double[] SiteRows { get; }

    public double[] Roughness { get; }

    /// <summary>One function at every step.</summary>
    public ReadOnlySpan<double> Column(int function) => columns[function];

    /// <summary>A combination at every step.</summary>
    public double[] Curve(ReadOnlySpan<double> weights)
    {
        double[] curve = new double[Steps];
        for (int c = 0; c < Size; c++)
        {
            Spans.AddScaled(weights[c], columns[c], curve);
        }

        return curve;
    }

    /// <summary>Half the gradient of a combination's roughness.</summary>
    public double[] Bend(ReadOnlySpan<double> weights)
    {
        double[] bend = new double[Size];
        for (int c = 0; c < Size; c++)
        {
            Spans.AddScaled(weights[c], Roughness.AsSpan(c * Size, Size), bend);
        }

        return bend;
    }

    public double RoughnessOf(ReadOnlySpan<double> weights) => Math.Max(0, Spans.Dot(weights, Bend(weights)));

    public double MeanSquare(ReadOnlySpan<double> weights)
    {
        double[] curve = Curve(weights);
        return Spans.Dot(curve, curve) / Steps;
    }

    /// <summary>A multiple of a combination, as coefficients of the <see cref="TimeBasis"/>.</summary>
    public double[] Coefficients(ReadOnlySpan<double> weights, double scale)
    {
        double level = Spans.Dot(means, weights);
        return
        [
            .. weights.ToArray().Prepend(0).Select((weight, i) => scale * (i < Time.Knots ? weight - level : weight)),
        ];
    }
}
