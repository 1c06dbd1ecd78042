using NativeKalman.Backends;
using NativeKalman.Engine;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Imputation;

/// <summary>A model's fills, in standard units, before their variances are calibrated.</summary>
internal sealed class FactorFills
{
    private readonly Panel panel;
    private readonly double[][] means,
        variances,
        volatility;
    private readonly double[] rowVolatility;

    /// <param name="panel">The table.</param>
    /// <param name="model">Its model.</param>
    /// <param name="from">
    /// Where the search for each series' idiosyncratic component starts; null to start afresh.
    /// </param>
    /// <param name="threads">For the series.</param>
    /// <param name="settings">Of the passes.</param>
    public FactorFills(Panel panel, FactorModel model, double[][]? from, int? threads, PassSettings settings)
    {
        this.panel = panel;
        int n = panel.Rows,
            d = panel.Series;
        var smoother = new FactorSmoother(panel, model);
        double[] signalVariances = new double[2 * n * d];
        if (model.Rank > 0)
        {
            smoother.Run(
                new()
                {
                    Smoothed = new() { Mean = smoother.Factors, SignalVariance = signalVariances },
                },
                settings
            );
        }

        var gaps = new GapClasses(panel.Timeline);
        (means, variances, volatility) = (new double[d][], new double[d][], new double[d][]);
        double[][] innovations = new double[d][];
        Processes = Workers.Map(
            d,
            threads,
            i =>
            {
                var component = new IdiosyncraticComponent(smoother.Residuals(i), model.Series[i], gaps, settings);
                double[] parameters = component.Fit(from?[i]);
                (means[i], variances[i], innovations[i]) = component.Smooth(parameters);
                Spans.AddScaled(1, smoother.Shared(i), means[i]);
                AddFactorVariance(
                    panel.Columns[i],
                    model.Series[i],
                    (t, row) => signalVariances[(2 * ((t * d) + i)) + row],
                    variances[i]
                );
                volatility[i] = LocalVolatility.Around(innovations[i]);
                return parameters;
            },
            settings.CancellationToken
        );
        rowVolatility = LocalVolatility.Across(innovations);
    }

    public double[][] Processes { get; }

    /// <summary>The fill of a missing cell.</summary>
    public Fill this[int row, int series] =>
        new(means[series][row], variances[series][row], volatility[series][row], rowVolatility[row]);

    public Estimates InDataUnits(Calibration calibration, Backend backend)
    {
        int d = panel.Series;
        double[] values = new double[panel.Rows * d],
            spreads = new double[values.Length];
        for (int i = 0; i < d; i++)
        {
            SeriesScale scale = panel.Scales[i];
            for (int t = 0; t < panel.Rows; t++)
            {
                if (double.IsNaN(panel.Columns[i][t]))
                {
                    values[(t * d) + i] = scale.Restore(means[i][t]);
                    spreads[(t * d) + i] = calibration.Variance(this[t, i]) * scale.Units.Scale * scale.Units.Scale;
                }
            }
        }

        return Dense.IsFinite(values) && Dense.IsFinite(spreads)
            ? new Estimates(values, spreads, d, backend)
            : throw new NumericalException("The variances of the fills overflow; give the data in larger units.");
    }

    /// <summary>
    /// Adds what the variance of the factors does to a hole. Its errors are partly taken up by the series'
    /// idiosyncratic component at the hole's ends, so it is the larger of two estimates: the errors of the differences,
    /// carried along that process, and the rise of the level's variance above that at the ends.
    /// </summary>
    /// <param name="y">The series.</param>
    /// <param name="equation">Its equation.</param>
    /// <param name="signalVariance">At a row, the variance of the shared part's difference (0) or level (1).</param>
    /// <param name="variances">Added to.</param>
    private static void AddFactorVariance(
        double[] y,
        SeriesEquation equation,
        Func<int, int, double> signalVariance,
        double[] variances
    )
    {
        int n = y.Length;
        double phi = equation.Persistence;
        double[] carried = new double[n],
            unitVariance = new double[n];
        foreach ((int first, int end) in SeriesColumn.Holes(y))
        {
            int last = Math.Min(end, n - 1);
            for (int t = first; t <= last; t++)
            {
                carried[t] =
                    t == 0 ? signalVariance(0, 1) : signalVariance(t, 0) + (t > first ? phi * phi * carried[t - 1] : 0);
                unitVariance[t] =
                    t == 0 ? 1 / (1 - (phi * phi)) : 1 + (t > first ? phi * phi * unitVariance[t - 1] : 0);
            }

            double ends = Math.Min(first > 0 ? signalVariance(first - 1, 1) : double.MaxValue, signalVariance(last, 1)),
                reach = end < n ? phi : 0;
            for (int t = end - 1; t >= first; t--, reach *= phi)
            {
                double weight = reach * unitVariance[t] / unitVariance[last];
                double bridged = (carried[t] * (1 - (2 * weight * reach))) + (weight * weight * carried[last]);
                variances[t] += Math.Max(bridged, signalVariance(t, 1) - ends);
            }
        }
    }
}

/// <summary>
/// A fill with its variance by the model, and the local volatility of its series and of its row.
/// </summary>
internal readonly record struct Fill(double Mean, double Variance, double SeriesVolatility, double RowVolatility);
