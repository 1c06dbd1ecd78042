using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.LinearAlgebra.Factorization;
using NativeKalman.Backends;
using NativeKalman.FunctionalPca;

namespace NativeKalman.Tests.FunctionalPca;

/// <summary>
/// One data set of the simulation of Shen et al., on [0, 2]² without (0.5, 1.5)². The benchmarks share it.
/// </summary>
internal sealed class PaperSimulation
{
    private const int BurnIn = 200;

    private readonly bool seasonal;
    private readonly int steps;
    private readonly double[][] scores;

    /// <param name="setup">
    /// 1 to 4. The first two have a trend and a season, and the odd ones serial correlation.
    /// </param>
    /// <param name="variance">
    /// That of the noise and of the first score's innovations; the second's is a tenth of it.
    /// </param>
    /// <param name="seed">Of all draws.</param>
    /// <param name="steps">The number of times.</param>
    public PaperSimulation(int setup, double variance, int seed, int steps = 500)
    {
        (seasonal, this.steps) = (setup <= 2, steps);
        Random random = RandomSource.Create(seed, setup);
        scores = [Autoregression(setup % 2, variance, random), Autoregression(setup % 2, variance / 10, random)];
        List<double> times = [],
            places = [],
            values = [];
        for (int t = 1; t <= steps; t++)
        {
            for (int end = values.Count + random.Next(50, 61); values.Count < end; )
            {
                (double x, double y) = (2 * random.NextDouble(), 2 * random.NextDouble());
                if (IsInside(x, y))
                {
                    times.Add(t);
                    places.AddRange([x, y]);
                    values.Add(Surface(t, x, y) + (Math.Sqrt(variance) * random.NextGaussian()));
                }
            }
        }

        Data = new FieldSeries(new Timeline([.. times]), new Locations([.. places], 2), [.. values]);
    }

    /// <summary>The 1,976 points of a 51 x 51 grid that are not in the hole.</summary>
    public static Locations Grid { get; } =
        new(
            [
                .. from i in Enumerable.Range(0, 51)
                from j in Enumerable.Range(0, 51)
                where IsInside(i / 25.0, j / 25.0)
                from k in new[] { i, j }
                select k / 25.0,
            ],
            2
        );

    public FieldSeries Data { get; }

    /// <summary>The largest angle between the true and the fitted components' spans on the grid, in degrees.</summary>
    public static double PrincipalAngle(FunctionalPcaModel model)
    {
        Matrix<double> truth = DenseMatrix
            .Create(Grid.Count, 2, (i, j) => Component(j, Grid[i][0], Grid[i][1]))
            .QR(QRMethod.Thin)
            .Q;
        Matrix<double> fitted = DenseMatrix
            .OfColumnArrays(model.Components.Select(component => component.Evaluate(Grid)))
            .QR(QRMethod.Thin)
            .Q;
        return double.RadiansToDegrees(
            Math.Acos(Math.Min(1, truth.TransposeThisAndMultiply(fitted).Svd().S.Minimum()))
        );
    }

    /// <summary>The mean absolute errors of the mean and of the surface, over the grid and all times.</summary>
    public (double Mean, double Surface) Errors(FunctionalPcaModel model)
    {
        Estimates fittedScores = model.SmoothStates(Data);
        double[][] fitted = [.. model.Components.Select(component => component.Evaluate(Grid))];
        double[] place = model.PlaceEffect.Evaluate(Grid),
            pattern = model.Interaction.Evaluate(Grid);
        double[][] truth = [.. Enumerable.Range(0, Grid.Count).Select(i => Parts(Grid[i][0], Grid[i][1]))];
        (double ofMean, double ofSurface) = (0, 0);
        for (int t = 1; t <= steps; t++)
        {
            double[] row = model.Mean.Time.At(t - 1),
                curves = Curves(t);
            (double common, double local) = (Spans.Dot(row, model.Mean.TimeEffect), Spans.Dot(row, model.Mean.Curve));
            (double first, double second) = (fittedScores.Mean(t - 1, 0), fittedScores.Mean(t - 1, 1));
            for (int i = 0; i < Grid.Count; i++)
            {
                double error = place[i] + common + (pattern[i] * local) - (truth[i][0] * curves[0]);
                ofMean += Math.Abs(error);
                ofSurface += Math.Abs(
                    error
                        + (first * fitted[0][i])
                        + (second * fitted[1][i])
                        - (truth[i][1] * curves[1])
                        - (truth[i][2] * curves[2])
                );
            }
        }

        return (ofMean / (steps * Grid.Count), ofSurface / (steps * Grid.Count));
    }

    private static bool IsInside(double x, double y) => Math.Max(Math.Abs(x - 1), Math.Abs(y - 1)) >= 0.5;

    private static double Component(int j, double x, double y) =>
        j == 0
            ? 0.8578 * Math.Sin((x * x) + (0.5 * y * y))
            : (0.8721 * Math.Sin((0.3 * x * x) + (0.6 * y * y))) - (0.2988 * Math.Sin((x * x) + (0.5 * y * y)));

    private static double[] Parts(double x, double y) =>
        [10 * Math.Cosh(Math.Sqrt((0.1 * x * x) + (0.2 * y))), Component(0, x, y), Component(1, x, y)];

    private double[] Curves(int t) =>
        [seasonal ? double.CosPi(t / 6.0) + ((double)t / steps) : 1, scores[0][t - 1], scores[1][t - 1]];

    private double Surface(int t, double x, double y) => Spans.Dot(Parts(x, y), Curves(t));

    private double[] Autoregression(int memory, double variance, Random random)
    {
        double[] x = new double[BurnIn + steps];
        for (int t = 2; t < x.Length; t++)
        {
            x[t] = (memory * ((0.8 * x[t - 1]) + (0.1 * x[t - 2]))) + (Math.Sqrt(variance) * random.NextGaussian());
        }

        return x[BurnIn..];
    }
}
