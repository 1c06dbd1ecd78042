using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Factorization;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Changepoints;

/// <summary>The coefficients of a PSMF model with Matérn dynamics, smoothed and as each row alone gives them.</summary>
internal sealed class SmoothFeatures
{
    // In rows. It is short, since smoothing turns a step into a ramp.
    private const double LengthScale = 3;

    public SmoothFeatures(
        TimeSeries data,
        int rank,
        ChangepointOptions options,
        IProgress<WorkProgress>? progress,
        CancellationToken cancellationToken
    )
    {
        Backend backend = options.Backend ?? Backend.Auto;
        var settings = new PsmfFitOptions
        {
            Rank = rank,
            Dynamics = PsmfDynamicsKind.Matern32,
            LengthScale = LengthScale,
            Seed = options.Seed,
            Backend = backend,
        };
        PsmfModel model = PsmfStart.From(data, settings, [], cancellationToken);
        var smoother = new PsmfSmoother(model.Start(data, backend, progress, cancellationToken), data, goesBack: false);
        Estimates states = smoother.States();
        int n = data.RowCount;
        Matrix<double> x = DenseMatrix.Create(rank, n, (j, row) => states.Mean(row, j));

        // Least squares of what the smooth coefficients leave of each row, holes leaving nothing.
        PsmfDefinition numbers = smoother.Learned;
        Matrix<double> rest = backend.Product(numbers.Dictionary, x);
        rest.MapIndexedInplace(
            (i, row, fit) =>
                double.IsNaN(data[row, i])
                    ? 0
                    : ((data[row, i] - (numbers.Mean?[i] ?? 0)) / (numbers.Scale?[i] ?? 1)) - fit,
            Zeros.Include
        );
        Matrix<double> unsmoothed = backend.LeastSquares(numbers.Dictionary, rest);
        unsmoothed.MapIndexedInplace((j, row, step) => x.At(j, row) + step, Zeros.Include);
        Smooth = new FeatureTable(x.ToColumnMajorArray(), rank, Joint: true);
        Sharp = Smooth with { Values = unsmoothed.ToColumnMajorArray() };
    }

    public FeatureTable Smooth { get; }

    public FeatureTable Sharp { get; }
}
