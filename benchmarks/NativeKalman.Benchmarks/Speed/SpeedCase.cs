using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.StateSpace;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>
/// A random OU model with data drawn from it, and its hot calls through the public API into kept buffers.
/// </summary>
internal sealed class SpeedCase
{
    private readonly Matrix<double> theta;
    private readonly Matrix<double> loadings;
    private readonly Vector<double> noise;
    private readonly double missing;
    private readonly double[] gradient;

    public SpeedCase(int states, int series, int rows, double missing = 0.1)
    {
        Random random = RandomSource.Create(states);
        var spin = DenseMatrix.Create(states, states, (_, _) => 0.3 * random.NextGaussian() / Math.Sqrt(states));
        theta = DenseMatrix.CreateDiagonal(states, states, _ => 0.05 + random.NextDouble()) + spin - spin.Transpose();
        loadings = DenseMatrix.Create(series, states, (_, _) => random.NextGaussian());
        noise = DenseVector.Create(series, _ => 0.2 + random.NextDouble());
        Model = new FactorOuModel(theta, loadings, new DenseVector(series), noise);
        double[] values = Model.Simulate(Timeline.Regular(rows)).Values.ToArray();
        Data = new TimeSeries(
            Array.ConvertAll(values, value => random.NextDouble() < missing ? double.NaN : value),
            series
        );
        (Means, Variances, gradient) = (
            new double[rows * states],
            new double[rows * states],
            new double[Model.GradientLength]
        );
        this.missing = missing;
    }

    public FactorOuModel Model { get; }

    public TimeSeries Data { get; }

    public double[] Means { get; }

    public double[] Variances { get; }

    private bool PredictsInBlocks => Model.FactorCount >= ModalDynamics.FewestFactors;

    /// <summary>The six standard cases, or those whose numbers, from 1, are given.</summary>
    public static SpeedCase[] Standard(params string[] numbers)
    {
        (int States, int Series, int Rows, double Missing)[] sizes =
        [
            (2, 4, 5000, 0.1),
            (11, 25, 1827, 0.1),
            (11, 25, 1827, 0),
            (10, 500, 1259, 0.1),
            (64, 8, 1000, 0.1),
            (256, 64, 200, 0.1),
        ];
        return
        [
            .. sizes
                .Where((_, i) => numbers.Length == 0 || numbers.Contains($"{i + 1}"))
                .Select(size => new SpeedCase(size.States, size.Series, size.Rows, size.Missing)),
        ];
    }

    public double LogLikelihood(Backend backend) => Model.LogLikelihood(Data, backend);

    public double Gradient(Backend backend) => Model.Gradient(Data, gradient, backend);

    public void Smooth(Backend backend) => Model.SmoothStates(Data, Means, Variances, backend);

    /// <summary>The likelihood of the same model as a linear one, in the given basis.</summary>
    public Func<double> DenseLogLikelihood(Backend backend)
    {
        var model = new LinearModel(
            new()
            {
                Drift = -theta,
                Diffusion = DenseMatrix.CreateIdentity(theta.RowCount),
                Loadings = loadings,
                NoiseVariance = noise,
                Initial = InitialState.Stationary,
            }
        );
        return () => model.LogLikelihood(Data, new() { Backend = backend, Eigenbasis = false });
    }

    /// <summary>The floating-point operations of a likelihood in the cheapest form, with symmetry used.</summary>
    public double Operations()
    {
        double m = Model.FactorCount,
            p = Data.SeriesCount,
            prediction = m * m * (PredictsInBlocks ? 6 : 3 * m);
        double scalar = (1 - missing) * p * 3 * m * m,
            collapsed = (4 * p * m) + (missing * p * m * m) + (10 * m * m * m / 3);
        return Data.RowCount * (missing == 0 ? (2 * m * m) + (6 * p * m) : prediction + Math.Min(scalar, collapsed));
    }

    /// <summary>Runs statsmodels, and checks the backends' answers against its own.</summary>
    public Dictionary<string, double[]> RunPeer(params Backend[] backends)
    {
        Dictionary<string, double[]> peer = new Peer("kalman.py")
            .With("theta", theta.ToColumnMajorArray())
            .With("loadings", loadings.ToColumnMajorArray())
            .With("noise", noise.ToArray())
            .With("values", Data.Values.Span)
            .Run();
        foreach (Backend backend in backends)
        {
            int length = peer["means"].Length;
            Model.SmoothStates(
                Data.Slice(0, length / Model.FactorCount),
                Means.AsSpan(0, length),
                Variances.AsSpan(0, length),
                backend
            );
            Agreement.Require($"the likelihood of {this}", peer["logLikelihood"], [LogLikelihood(backend)]);
            Agreement.Require($"the gradient's likelihood of {this}", peer["logLikelihood"], [Gradient(backend)]);
            Agreement.Require($"the means of {this}", peer["means"], Means.AsSpan(0, length), 1e-7);
            Agreement.Require($"the variances of {this}", peer["variances"], Variances.AsSpan(0, length), 1e-7);
        }

        return peer;
    }

    public override string ToString() =>
        $"{Model.FactorCount} × {Data.SeriesCount:N0} × {Data.RowCount:N0}{(missing > 0 ? "" : ", none missing")}";
}
