using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Splines;
using NativeKalman.Statistics;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Principal components of a surface that is measured at regular steps of time, anywhere on a mesh:
/// value = μ(s) + ν(t) + μ1(s) μ2(t) + the sum of α_j(t) φ_j(s) + noise, where each score α_j is autoregressive. Fixed
/// sites add an offset, a drift and a season of their own.
/// </summary>
/// <remarks>
/// A place outside the mesh gives an <see cref="OutsideDomainException"/>, unless it is one of the data's and the model
/// <see cref="DropsOutside"/>. Every time must fall on a step.
/// </remarks>
public sealed partial class FunctionalPcaModel : IModel
{
    /// <summary>The most components.</summary>
    public const int MaxComponents = 32;

    internal const string KindName = "sfpc";

    internal FunctionalPcaModel(
        StepGrid grid,
        MeanField mean,
        Spline[] components,
        Autoregression[] scores,
        double noiseVariance
    )
    {
        if (components.Length is 0 or > MaxComponents)
        {
            throw new ArgumentException(
                $"components has {components.Length} entries; it must have from 1 to {MaxComponents}."
            );
        }

        if (!(noiseVariance > 0 && double.IsFinite(noiseVariance)))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"noiseVariance is {noiseVariance}; it must be above 0.")
            );
        }

        int order = scores.Max(score => score.Order);
        (Grid, Mean, Components, NoiseVariance) = (grid, mean, components.AsReadOnly(), noiseVariance);
        Scores = Array.ConvertAll(scores, score => score.WithOrder(order));
    }

    /// <inheritdoc/>
    public string Kind => KindName;

    /// <summary>The domain.</summary>
    public Triangulation Mesh => PlaceEffect.Mesh;

    /// <summary>μ: the mean surface over the steps that were fitted, without the sites' own offsets.</summary>
    public Spline PlaceEffect => Mean.PlaceEffect;

    /// <summary>
    /// μ1: the pattern by which trend and season differ from place to place. Its integral is 0 and its norm 1.
    /// </summary>
    public Spline Interaction => Mean.Surface;

    /// <summary>
    /// φ: the principal components, orthonormal over the domain, the one with the most variance first.
    /// </summary>
    public IReadOnlyList<Spline> Components { get; }

    /// <summary>p, the order of the scores' autoregressions; 0 for independent scores.</summary>
    public int Order => Scores[0].Order;

    /// <summary>The autoregressive coefficients, with a row for each component and a column for each lag.</summary>
    public Matrix<double> ArCoefficients =>
        DenseMatrix.Create(Scores.Length, Order, (j, lag) => Scores[j].Coefficients[lag]);

    /// <summary>The variance of each score's innovations.</summary>
    public Vector<double> InnovationVariances => DenseVector.OfEnumerable(Scores.Select(score => score.Variance));

    /// <summary>The stationary variance of each score.</summary>
    public Vector<double> ScoreVariances => DenseVector.OfEnumerable(Scores.Select(score => score.StationaryVariance));

    /// <summary>The variance of a measurement about the surface.</summary>
    public double NoiseVariance { get; }

    /// <summary>The steps in a seasonal cycle, or null if there is no season.</summary>
    public double? Period => Mean.Time.Period;

    /// <summary>The sites that have effects of their own, or null if there are none.</summary>
    public Locations? Sites => Mean.Sites?.Places;

    /// <summary>
    /// Whether data outside the mesh are left out, with a warning. Estimates at their places are NaN.
    /// </summary>
    public bool DropsOutside { get; internal init; }

    /// <summary>The number of the season's harmonics.</summary>
    public int Harmonics => Mean.Time.Harmonics;

    /// <summary>The number of steps from the first of the fitted data to the last.</summary>
    public int StepCount => Mean.Time.Span + 1;

    /// <summary>What each of <see cref="Sites"/> adds to the smooth mean; empty without site effects.</summary>
    public IReadOnlyList<double> SiteOffsets => [.. Mean.Sites?.Coefficients.Select(own => own[0]) ?? []];

    /// <summary>The variance of those offsets from site to site, if there are any.</summary>
    public double? SiteOffsetVariance => Mean.Sites?.Variances[0];

    internal StepGrid Grid { get; }

    internal MeanField Mean { get; }

    internal Autoregression[] Scores { get; }

    /// <summary>Fits the model by penalised maximum likelihood, and chooses whatever the options leave open.</summary>
    /// <param name="data">
    /// Values at regular steps, which may be calendar months. A step may have any number of them.
    /// </param>
    /// <param name="mesh">The domain, in the coordinates of the data.</param>
    /// <param name="options">The sizes and penalties.</param>
    /// <param name="progress">Told how far the fit has come.</param>
    /// <param name="cancellationToken">Stops the fit.</param>
    public static FunctionalPcaFit Fit(
        FieldSeries data,
        Triangulation mesh,
        FunctionalPcaFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    ) => new FunctionalPcaFitter(data, mesh, options ?? new(), progress, cancellationToken).Run();

    /// <summary>The same model, which <see cref="DropsOutside"/>.</summary>
    public FunctionalPcaModel WithDropOutside() =>
        new(Grid, Mean, [.. Components], Scores, NoiseVariance) { DropsOutside = true };

    /// <summary>
    /// The times of <paramref name="count"/> steps from <paramref name="first"/> on. The fitted data began at step 0.
    /// </summary>
    public Timeline StepTimes(int first, int count)
    {
        if (count < 0 || first < -StepGrid.MaxSteps || (long)first + count > StepGrid.MaxSteps)
        {
            throw new ArgumentException($"{count} steps from step {first} pass the limit of {StepGrid.MaxSteps}.");
        }

        return Grid.Times(first, count);
    }

    /// <summary>
    /// The times of every step from the data's first value to its last: the rows of
    /// <see cref="IFieldModel.SmoothStates"/>.
    /// </summary>
    public Timeline StepTimes(FieldSeries data) =>
        ReadingsOf(data).Step is [int first, ..] steps ? Grid.Times(first, steps[^1] - first + 1) : Grid.Times(0, 0);

    /// <summary>
    /// The mean without its season, at pairs of a time and a place. Beyond the fitted steps it is a straight line.
    /// </summary>
    public double[] Trend(Timeline times, Locations places, Backend? backend = null) =>
        new FieldAtPairs(this, Readings.At(times, places, Grid, Mesh), backend ?? Backend.Auto).Trend;

    /// <summary>The seasonal part of the mean, at pairs of a time and a place.</summary>
    public double[] Season(Timeline times, Locations places, Backend? backend = null) =>
        new FieldAtPairs(this, Readings.At(times, places, Grid, Mesh), backend ?? Backend.Auto).Season;

    /// <summary>Draws a measurement for each pair of a time and a place.</summary>
    public FieldSeries Simulate(
        Timeline times,
        Locations places,
        int seed = 0,
        CancellationToken cancellationToken = default
    )
    {
        var pairs = Readings.At(times, places, Grid, Mesh);
        Random random = RandomSource.Create(seed);
        var field = new FieldAtPairs(this, pairs, Backend.Managed, random);
        int first = pairs.Step.FirstOrDefault();
        double[][] scores = Array.ConvertAll(Scores, score =>
            score.Draw(pairs.Step.LastOrDefault() - first + 1, random)
        );
        double[] values = new double[pairs.Count];
        for (int v = 0; v < values.Length; v++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            values[v] = field.Trend[v] + field.Season[v] + (Math.Sqrt(NoiseVariance) * random.NextGaussian());
            for (int j = 0; j < scores.Length; j++)
            {
                values[v] += field.Loadings[(v * scores.Length) + j] * scores[j][pairs.Step[v] - first];
            }
        }

        return new FieldSeries(times, places, values);
    }
}
