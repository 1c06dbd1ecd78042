using NativeKalman.Engine;

namespace NativeKalman.Tests.Engine;

/// <summary>
/// The engine's answers by conditioning the joint Gaussian of all states and values, with no filter: one Cholesky
/// factor L of the covariance of all values, and generalised least squares for a diffuse start. Where a variance is
/// infinite, the means and covariances that go with it are NaN. A few hundred values take milliseconds.
/// </summary>
internal sealed class DenseOracle
{
    private const double Determined = 1e-12;

    private readonly KalmanSystem system;
    private readonly JointPrior prior;
    private readonly Reading[] readings;
    private readonly double[][] view;
    private readonly bool withMoments;
    private readonly FlatPrior flat = new();
    private readonly List<Whitened> seen = [];

    /// <param name="system">The model and its data.</param>
    /// <param name="view">The sums of the state that the moments describe.</param>
    /// <param name="withMoments">False for the likelihood, its terms and the residuals alone.</param>
    public DenseOracle(KalmanSystem system, StateSums view = default, bool withMoments = true)
    {
        (this.system, this.withMoments) = (system, withMoments);
        this.view = Reading.Rows(view, system.States);
        prior = new JointPrior(system);
        readings = Reading.Of(system);
        KalmanSystem shape = withMoments ? system : system with { Steps = 0, Values = default };
        (Predicted, Filtered, Smoothed) = (new(shape, view), new(shape, view), new(shape, view));
        LagCovariance = new double[shape.Steps * system.States * system.States];
        Terms = new double[system.Steps];
        Residuals = Plain.Make(readings.Length, _ => double.NaN);
        for (int step = 0; step < system.Steps; step++)
        {
            Describe(step, Predicted);
            Array.ForEach(Array.FindAll(ReadingsAt(step), reading => !double.IsNaN(reading.Value)), Condition);
            Describe(step, Filtered);
        }

        for (int step = 0; step < shape.Steps; step++)
        {
            Describe(step, Smoothed);
            DescribeLag(step);
        }
    }

    public double LogLikelihood => Terms.Sum();

    public double[] Terms { get; }

    public double[] Residuals { get; }

    public MomentArrays Predicted { get; }

    public MomentArrays Filtered { get; }

    public MomentArrays Smoothed { get; }

    public double[] LagCovariance { get; }

    /// <summary>
    /// The smallest share of a value's variance that the values before it left, unless they left none.
    /// </summary>
    public double SmallestPivot { get; private set; } = 1;

    /// <summary>The smallest share of a value's diffuse loadings that the values before it had not seen.</summary>
    public double SmallestNovelty => flat.SmallestNovelty;

    /// <summary>
    /// Whether the likelihood is smooth here: no value is redundant, and the data determine the start.
    /// </summary>
    public bool IsRegular =>
        flat.Rank == prior.Diffuse[0][0].Length
        && seen.Count == readings.Count(reading => !double.IsNaN(reading.Value));

    public static double LogLikelihoodOf(KalmanSystem system) =>
        new DenseOracle(system, withMoments: false).LogLikelihood;

    private Reading[] ReadingsAt(int step) => readings[Reading.First(system, step)..Reading.First(system, step + 1)];

    /// <summary>Adds a row to L, and applies it to all that L whitens.</summary>
    private void Condition(Reading reading)
    {
        int step = reading.Step,
            m = system.States;
        double variance = Plain.Dot(reading.Z, Plain.Times(prior.Covariances[step], reading.Z)) + reading.Noise;
        double[] row = new double[seen.Count + 1];
        for (int j = 0; j < seen.Count; j++)
        {
            double covariance = Plain.Dot(reading.Z, seen[j].Raw[step]);
            row[j] = (covariance - Plain.Dot(row.AsSpan(0, j), seen[j].Row)) / seen[j].Row[j];
        }

        double left = variance - Plain.Dot(row, row);
        if (reading.Noise == 0 && left <= Determined * variance)
        {
            return;
        }

        SmallestPivot = Math.Min(SmallestPivot, left / variance);
        double pivot = row[^1] = Math.Sqrt(left);
        double[][] raw = prior.CovarianceWith(step, reading.Z, withMoments ? 0 : step);
        double[] diffuse = Plain.Times(reading.Z, prior.Diffuse[step]);
        double error = reading.Value - reading.Offset - Plain.Dot(reading.Z, prior.Means[step]);
        var whitened = new Whitened(
            row,
            raw,
            Solve(withMoments ? Plain.Make(system.Steps * m, i => raw[i / m][i % m]) : [], earlier => earlier.States),
            Solve([.. diffuse], earlier => earlier.Diffuse),
            Solve([error], earlier => earlier.Error)
        );
        seen.Add(whitened);
        (double residual, double growth) = flat.Add(diffuse, whitened.Diffuse, whitened.Error[0]);
        Residuals[reading.Index] = residual;
        Terms[step] -=
            (Math.Log(2 * Math.PI) / 2)
            + Math.Log(pivot)
            + growth
            + (double.IsNaN(residual) ? 0 : residual * residual / 2);

        double[] Solve(double[] right, Func<Whitened, double[]> part)
        {
            for (int j = 0; j < seen.Count && right.Length > 0; j++)
            {
                Plain.Add(-row[j], part(seen[j]), right);
            }

            return Array.ConvertAll(right, entry => entry / pivot);
        }
    }

    /// <summary>z'x[step] given the values seen so far.</summary>
    private Posterior Infer(int step, double[] z)
    {
        double[] gains = Plain.Make(seen.Count, j => Plain.Dot(z, seen[j].States.AsSpan(step * z.Length)));
        double[] diffuse = Plain.Times(z, prior.Diffuse[step]);
        bool undetermined = flat.IsUndetermined(diffuse);
        double mean = Plain.Dot(z, prior.Means[step]);
        for (int j = 0; j < seen.Count; j++)
        {
            mean += gains[j] * seen[j].Error[0];
            Plain.Add(-gains[j], seen[j].Diffuse, diffuse);
        }

        double[] start = flat.Whiten(diffuse);
        return new(
            z,
            Plain.Times(z, prior.Covariances[step]),
            gains,
            start,
            undetermined ? double.NaN : mean + flat.Mean(start)
        );
    }

    private void Describe(int step, MomentArrays moments)
    {
        if (!withMoments)
        {
            return;
        }

        Posterior[] sums = Array.ConvertAll(view, z => Infer(step, z));
        int v = sums.Length;
        for (int j = 0; j < v; j++)
        {
            (moments.Mean[(step * v) + j], moments.Variance[(step * v) + j]) = (sums[j].Mean, sums[j].Variance);
            for (int i = 0; i < v; i++)
            {
                moments.Covariance[(((step * v) + j) * v) + i] =
                    i == j ? sums[j].Variance : sums[i].With(sums[j], sums[j].Prior);
            }
        }

        foreach (Reading reading in ReadingsAt(step))
        {
            Posterior signal = Infer(step, reading.Z);
            moments.SignalMean[reading.Index] = reading.Offset + signal.Mean;
            moments.SignalVariance[reading.Index] = signal.Variance;
        }
    }

    private void DescribeLag(int step)
    {
        int m = system.States;
        double[][] identity = Reading.Rows(default, m);
        Posterior[] now = Array.ConvertAll(identity, z => Infer(step, z));
        for (int j = 0; j < m && step > 0; j++)
        {
            Posterior before = Infer(step - 1, identity[j]);
            double[] carried = Plain.Times(prior.Transition(step), before.Prior);
            for (int i = 0; i < m; i++)
            {
                LagCovariance[(((step * m) + j) * m) + i] = now[i].With(before, carried);
            }
        }
    }

    /// <summary>A value's row of L, its covariance with each state, and three things solved by L.</summary>
    private sealed record Whitened(double[] Row, double[][] Raw, double[] States, double[] Diffuse, double[] Error);

    /// <summary>
    /// Z'x: its prior covariance with x, and its loadings on the whitened values and the whitened start.
    /// </summary>
    private sealed record Posterior(double[] Z, double[] Prior, double[] Gains, double[] Start, double Mean)
    {
        public double Variance => double.IsNaN(Mean) ? double.PositiveInfinity : Math.Max(0, With(this, Prior));

        /// <summary>The covariance with another, whose prior covariance with this one's state is given.</summary>
        public double With(Posterior other, double[] prior) =>
            double.IsNaN(Mean + other.Mean)
                ? double.NaN
                : Plain.Dot(Z, prior) - Plain.Dot(Gains, other.Gains) + Plain.Dot(Start, other.Start);
    }
}
