using NativeKalman.Backends;

namespace NativeKalman.FunctionalPca;

/// <summary>Standardised values in order of step and place, with the bases that a fit combines.</summary>
internal sealed class Sample
{
    private readonly Lazy<double[][]> siteSums;

    public Sample(SurfaceBasis surfaces, CurveBasis curves, int[] step, int[] place, double[] values)
    {
        (Surfaces, Curves, Step, Place, Values) = (surfaces, curves, step, place, values);
        StepStart = ScoreSystem.StepStarts(step, 0, curves.Steps);
        siteSums = new(SumBySite);
    }

    public SurfaceBasis Surfaces { get; }

    public CurveBasis Curves { get; }

    public int[] Step { get; }

    public int[] Place { get; }

    public double[] Values { get; }

    public int[] StepStart { get; }

    public int Count => Values.Length;

    public int Steps => Curves.Steps;

    /// <summary>The number of steps that have a value.</summary>
    public int ObservedSteps => StepStart.Distinct().Count() - 1;

    public int Places => Surfaces.Places.Count;

    public Backend Backend => Surfaces.Space.Backend;

    /// <summary>
    /// For each place, F'[F C] over its values, where F is a site's own basis and C that of the curves.
    /// </summary>
    public double[][] SiteSums => siteSums.Value;

    /// <summary>The values of one step.</summary>
    public Range this[int step] => StepStart[step]..StepStart[step + 1];

    public Sample Where(Func<int, bool> keep)
    {
        int[] kept = [.. Enumerable.Range(0, Count).Where(keep)];
        return new Sample(
            Surfaces,
            Curves,
            Array.ConvertAll(kept, v => Step[v]),
            Array.ConvertAll(kept, v => Place[v]),
            Array.ConvertAll(kept, v => Values[v])
        );
    }

    public Sample WithValues(double[] values) => new(Surfaces, Curves, Step, Place, values);

    private double[][] SumBySite()
    {
        (int f, int c) = (Curves.SiteSize, Curves.Size);
        double[][] sums = [.. Enumerable.Range(0, Places).Select(_ => new double[f * (f + c)])];
        double[] product = new double[f * (f + c)];
        for (int t = 0; t < Steps; t++)
        {
            ReadOnlySpan<double> own = Curves.SiteRows.AsSpan(t * f, f);
            Backend.Kernels.Multiply(
                false,
                false,
                f,
                f + c,
                1,
                1,
                own,
                f,
                [.. own, .. Curves.Rows.AsSpan(t * c, c)],
                1,
                0,
                product,
                f
            );
            foreach (int place in Place.AsSpan(this[t]))
            {
                Spans.AddScaled(1, product, sums[place]);
            }
        }

        return sums;
    }
}
