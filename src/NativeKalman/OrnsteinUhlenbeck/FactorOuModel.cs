using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// Series driven by a few mean-reverting factors in continuous time: dx = -Θ x dt + Σ^½ dW, and y = μ + Z x + noise.
/// The factors start from their stationary distribution, and rows may lie at any times.
/// </summary>
public sealed partial class FactorOuModel : IModel
{
    private readonly OuCoordinates given;
    private readonly ConditionalWeakTable<Backend, OuCoordinates> fastest = [];
    private readonly Climatology? climatology;
    private IReadOnlyList<OuMode>? modes;

    /// <summary>A model with the given parameters, which are copied.</summary>
    /// <param name="theta">Θ, factors by factors. Every eigenvalue needs a positive real part.</param>
    /// <param name="loadings">Z, series by factors.</param>
    /// <param name="mean">μ, one per series.</param>
    /// <param name="noiseVariance">The variance of each series' measurement noise; zero is allowed.</param>
    /// <param name="sigma">Σ, the diffusion covariance; the identity if null.</param>
    /// <param name="seriesNames">The names of the series; y1, y2 and so on if null.</param>
    public FactorOuModel(
        Matrix<double> theta,
        Matrix<double> loadings,
        Vector<double> mean,
        Vector<double> noiseVariance,
        Matrix<double>? sigma = null,
        IReadOnlyList<string>? seriesNames = null
    )
    {
        ArgumentNullException.ThrowIfNull(theta);
        ArgumentNullException.ThrowIfNull(loadings);
        int m = theta.RowCount,
            p = loadings.RowCount;
        if (m == 0 || p == 0)
        {
            throw new ArgumentException("A model needs at least one factor and one series.");
        }

        double[] drift = Array.ConvertAll(Require.Matrix(theta, m, m, nameof(theta)), entry => -entry);
        double[] diffusion = Require.Covariance(sigma ?? DenseMatrix.CreateIdentity(m), m, nameof(sigma));
        given = new OuCoordinates
        {
            Factors = m,
            Drift = drift,
            Diffusion = diffusion,
            Loadings = new DenseMatrix(p, m, Require.Matrix(loadings, p, m, nameof(loadings))).ToRowMajorArray(),
            Mean = Require.Vector(mean, p, nameof(mean)),
            Noise = Require.Variances(noiseVariance, p, nameof(noiseVariance)),
            Stationary = OuCoordinates.StationaryCovariance(Backend.Managed, m, drift, diffusion)
                ?? throw new ArgumentException(
                    "theta has an eigenvalue whose real part is not positive, so the factors do not revert to a mean."
                ),
        };
        SeriesNames = Require.Names(seriesNames, p);
    }

    /// <inheritdoc/>
    public string Kind => "ou";

    /// <summary>The names of the series.</summary>
    public IReadOnlyList<string> SeriesNames { get; }

    /// <summary>The number of series.</summary>
    public int SeriesCount => SeriesNames.Count;

    /// <summary>The number of factors.</summary>
    public int FactorCount => given.Factors;

    /// <summary>Θ, the matrix of mean reversion, per unit of time.</summary>
    public Matrix<double> Theta => Square(Array.ConvertAll(given.Drift, entry => -entry));

    /// <summary>Σ, the diffusion covariance.</summary>
    public Matrix<double> Sigma => Square([.. given.Diffusion]);

    /// <summary>The covariance of the factors in the long run.</summary>
    public Matrix<double> StationaryCovariance => Square([.. given.Stationary]);

    /// <summary>Z, series by factors.</summary>
    public Matrix<double> Loadings =>
        DenseMatrix.Create(SeriesCount, FactorCount, (i, k) => given.Loadings[(i * FactorCount) + k]);

    /// <summary>μ, the level to which each series reverts.</summary>
    public Vector<double> Mean => DenseVector.OfArray(given.Mean);

    /// <summary>The variance of each series' measurement noise.</summary>
    public Vector<double> NoiseVariance => DenseVector.OfArray(given.Noise);

    /// <summary>
    /// For each series, the share of its long-run variance that the factors explain; NaN if it has none.
    /// </summary>
    public Vector<double> ExplainedShare =>
        DenseVector.Create(SeriesCount, i => Signal[i] / (Signal[i] + given.Noise[i]));

    /// <summary>Z with each factor and each series measured in its long-run standard deviation.</summary>
    public Matrix<double> StandardizedLoadings =>
        Loadings.MapIndexed(
            (i, k, loading) =>
                loading == 0
                    ? 0
                    : loading * Math.Sqrt(given.Stationary[k + (k * FactorCount)] / (Signal[i] + given.Noise[i]))
        );

    /// <summary>
    /// The time scales of Θ, fastest first, in the order of the blocks of <see cref="ToBlockDiagonal"/>.
    /// </summary>
    public IReadOnlyList<OuMode> Modes => modes ??= OuForms.Modes(Theta, Backend.Managed).AsReadOnly();

    /// <summary>
    /// If set, the data given to this model are counts, found by their names. The model, and all that it estimates or
    /// simulates, is on the scale of their log-ratios.
    /// </summary>
    public LogRatios? LogRatios
    {
        get;
        init => field = value?.For(SeriesNames);
    }

    /// <summary>
    /// If set, the usual value of each series (a column) on each of the 366 days of the year (a row). It is taken from
    /// the data, which must have dates, and added to estimates and simulations.
    /// </summary>
    public Matrix<double>? DayOfYearMeans
    {
        get => climatology?.ToMatrix();
        init => climatology = value is null ? null : Climatology.Of(value, SeriesCount);
    }

    /// <summary>The diagonal of Z P Z'.</summary>
    private double[] Signal =>
        field ??= [
            .. Backend
                .Managed.Product(Loadings, StationaryCovariance)
                .ToRowArrays()
                .Zip(Loadings.ToRowArrays(), (spread, row) => Spans.Dot(spread, row)),
        ];

    private OuBasis Basis => new(Theta, Sigma, Loadings);

    /// <summary>Finds the maximum of the likelihood, and gives the model in its canonical form.</summary>
    /// <exception cref="ArgumentException">A series has no values, or there are fewer than three rows.</exception>
    public static FactorOuFit Fit(
        TimeSeries data,
        FactorOuFitOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        return new OuFitter([data], options ?? new FactorOuFitOptions(), progress, cancellationToken).Run();
    }

    /// <summary>
    /// The same model in the basis where Σ is the identity, Θ is a decreasing diagonal plus an antisymmetric matrix,
    /// and the first series has no negative loading.
    /// </summary>
    /// <exception cref="NumericalException">Σ is singular.</exception>
    public FactorOuModel ToCanonical(Backend? backend = null) => With(OuForms.Canonical, backend ?? Backend.Auto)!;

    /// <summary>
    /// The same model in the basis where Θ has a block for each of <see cref="Modes"/>, [rate] or [[rate, ω], [-ω,
    /// rate]], and Σ has a unit diagonal.
    /// </summary>
    /// <exception cref="NumericalException">Θ has a repeated eigenvalue that lacks eigenvectors.</exception>
    public FactorOuModel ToBlockDiagonal(Backend? backend = null) =>
        TryToBlockDiagonal(backend ?? Backend.Auto)
        ?? throw new NumericalException(
            "theta has a repeated eigenvalue without a full set of eigenvectors, "
                + "so the model has no block-diagonal form."
        );

    internal FactorOuModel? TryToBlockDiagonal(Backend backend) => With(OuForms.TryBlockDiagonal, backend);

    private FactorOuModel? With(Func<OuBasis, Backend, OuBasis?> form, Backend backend) =>
        OuForms.Change(Basis, Inputs, basis => form(basis, backend), backend) is var (changed, inputs)
            ? new(changed.Theta, changed.Loadings, Mean, NoiseVariance, changed.Sigma, SeriesNames)
            {
                LogRatios = LogRatios,
                DayOfYearMeans = DayOfYearMeans,
                SubjectVariance = SubjectVariance,
                Inputs = inputs,
            }
            : null;

    private DenseMatrix Square(double[] columnMajor) => new(FactorCount, FactorCount, columnMajor);
}
