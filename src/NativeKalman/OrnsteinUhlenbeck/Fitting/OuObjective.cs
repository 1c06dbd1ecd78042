using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Engine;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// The log-likelihood of standardised data at the points of an <see cref="OuLayout"/>. One thread uses it.
/// </summary>
internal sealed class OuObjective
{
    /// <summary>
    /// Added to each noise variance whose root is not exactly zero. It stops a likelihood that has no bound, as when
    /// one series is the sum of others, before rounding takes over.
    /// </summary>
    public const double LeastNoise = 1e-18;

    private readonly StandardData data;
    private readonly OuLayout layout;
    private readonly PassSettings settings;
    private readonly OuCoordinates model;
    private readonly double[] gradDrift;
    private readonly double[] gradDiffusion;

    public OuObjective(StandardData data, OuLayout layout, Backend backend, CancellationToken cancellationToken)
    {
        (int m, int p) = layout;
        this.data = data;
        this.layout = layout;
        settings = new PassSettings(backend, null, cancellationToken);
        gradDrift = new double[m * m];
        gradDiffusion = new double[m * m];
        model = new OuCoordinates
        {
            Factors = m,
            Drift = new double[m * m],
            Diffusion = new double[m * m],
            Stationary = DenseMatrix.CreateIdentity(m).Values,
            Loadings = new double[p * m],
            Mean = new double[p],
            Noise = new double[p],
            OffsetVariances = new double[layout.Offsets],
            Drive = new double[m * layout.Inputs],
            Shift = new double[p * layout.Inputs],
        };
        Fixed = [.. data.Inputs?.Fixed(layout) ?? []];
    }

    /// <summary>The entries of a point that stay at zero.</summary>
    public int[] Fixed { get; }

    public int SubjectCount => data.SubjectCount;

    /// <summary>
    /// The bound on the eigenvalues of L L', too small for the data to tell from zero. At zero Σ would be singular, and
    /// the model would have no canonical form.
    /// </summary>
    private double LeastDamping => 1e-4 / data.Duration;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient)
    {
        (int m, int p) = layout;
        Load(point);
        using var system = new OuSystem(model, data.Rows, settings.Backend!);
        double value = system.Gradient(settings, gradDrift, gradDiffusion, default, gradient[(m * m)..]);
        for (int j = 0; j < m; j++)
        {
            for (int i = 0; i < m; i++)
            {
                double slope =
                    i < j ? gradDrift[j + (i * m)] - gradDrift[i + (j * m)] : FactorOfDampingGradient(point, i, j);
                gradient[layout.Dynamics(i, j)] = slope / data.TimeUnit;
            }
        }

        for (int i = 0; i < p + layout.Offsets; i++)
        {
            gradient[layout.Root(i)] *= 2 * point[layout.Root(i)];
        }

        return value;
    }

    /// <summary>The log-likelihood alone, or NaN where there is none.</summary>
    public double Value(ReadOnlySpan<double> point)
    {
        Load(point);
        try
        {
            using var system = new OuSystem(model, data.Rows, settings.Backend!);
            return KalmanEngine.LogLikelihood(system.Value, settings).LogLikelihood;
        }
        catch (NumericalException)
        {
            return double.NaN;
        }
    }

    /// <summary>
    /// For each series, the rows of a root of the inverse information in a regression on the factors at a point.
    /// </summary>
    public double[][][] Regressions(ReadOnlySpan<double> point)
    {
        Load(point);
        DenseMatrix means = new(layout.Factors, data.Series.RowCount),
            variances = new(layout.Factors, data.Series.RowCount);
        using var system = new OuSystem(model, data.Rows, settings.Backend!);
        KalmanEngine.Reverse(
            system.Value,
            new()
            {
                Smoothed = new()
                {
                    View = system.Factors,
                    Mean = means.Values,
                    Variance = variances.Values,
                },
            },
            settings
        );
        system.AddInputsToFactors(means.Values);
        return FactorRegressions.InverseRoots(data.Series, means, variances, settings.Backend!);
    }

    /// <summary>The model at a point, for the original columns and units.</summary>
    public OuParameters Restore(double[] point)
    {
        int m = layout.Factors,
            p = data.Original.SeriesCount;
        Load(point);
        var basis = new OuBasis(
            new DenseMatrix(m, m, Array.ConvertAll(model.Drift, entry => -entry)),
            new DenseMatrix(m, m, [.. model.Diffusion]),
            new DenseMatrix(p, m)
        );
        double[] mean = Array.ConvertAll(data.Scalers, scaler => scaler.Centre),
            noise = new double[p],
            offsets = new double[p];
        var shift = new double[p, layout.Inputs];
        foreach ((int i, int column) in data.Columns.Index())
        {
            double scale = data.Scalers[column].Scale;
            mean[column] += scale * model.Mean[i];
            noise[column] = scale * scale * model.Noise[i];
            offsets[column] = scale * scale * model.OffsetVariances.ElementAtOrDefault(i);
            for (int j = 0; j < layout.Inputs; j++)
            {
                shift[column, j] = scale * point[layout.Shift(i, j)];
            }

            for (int k = 0; k < m; k++)
            {
                basis.Loadings[column, k] = scale * point[layout.Loading(i, k)];
            }
        }

        OuInputs? inputs = data.Inputs?.Restore(
            (k, j) => point[layout.Drive(k, j)],
            (i, j) => shift[i, j],
            basis,
            mean
        );
        return new OuParameters(
            basis,
            new DenseVector(mean),
            new DenseVector(noise),
            layout.Offsets == 0 ? null : new DenseVector(offsets),
            inputs
        );
    }

    private void Load(ReadOnlySpan<double> point)
    {
        (int m, int p) = layout;
        for (int j = 0; j < m; j++)
        {
            for (int i = 0; i < m; i++)
            {
                double damping = layout.Damping(point, i, j) + (i == j ? LeastDamping : 0);
                model.Drift[i + (j * m)] = -(damping + layout.Spin(point, i, j)) / data.TimeUnit;
                model.Diffusion[i + (j * m)] = 2 * damping / data.TimeUnit;
            }
        }

        point.Slice(layout.Loading(0, 0), p * m).CopyTo(model.Loadings);
        point.Slice(layout.Mean(0), p).CopyTo(model.Mean);
        point[layout.Drive(0, 0)..layout.Shift(0, 0)].CopyTo(model.Drive);
        point[layout.Shift(0, 0)..layout.Length].CopyTo(model.Shift);
        for (int i = 0; i < layout.Offsets; i++)
        {
            model.OffsetVariances[i] = point[layout.OffsetRoot(i)] * point[layout.OffsetRoot(i)];
        }

        for (int i = 0; i < p; i++)
        {
            double root = point[layout.Root(i)];
            model.Noise[i] = root == 0 ? 0 : (root * root) + LeastNoise;
        }
    }

    // The derivative by S = L L' is G = 2 gradDiffusion - the symmetric part of gradDrift, and that by L is 2 G L.
    private double FactorOfDampingGradient(ReadOnlySpan<double> point, int i, int j)
    {
        int m = layout.Factors;
        double sum = 0;
        for (int k = j; k < m; k++)
        {
            sum +=
                ((4 * gradDiffusion[i + (k * m)]) - gradDrift[i + (k * m)] - gradDrift[k + (i * m)])
                * point[layout.Dynamics(k, j)];
        }

        return sum;
    }
}
