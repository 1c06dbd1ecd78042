using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Factorization;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace NativeKalman.Tests.Factorization;

/// <summary>Algorithms 1 and 2 as the paper prints them, with d x d matrices, and derivatives by differences.</summary>
internal sealed class PsmfOracle(PsmfDefinition start, Func<double[], Vector, long, Vector> move)
{
    private static readonly MatrixBuilder<double> Build = Matrix<double>.Build;

    private readonly double[] theta = start.Dynamics.Parameters.ToArray();
    private long step = start.Step;

    /// <summary>The model after the rows so far.</summary>
    public PsmfDefinition Now { get; private set; } = start;

    public double LogLikelihood { get; private set; }

    public double[] Gradient { get; } = new double[start.Dynamics.Parameters.Length];

    public List<double> Means { get; } = [];

    public List<double> PredictedMeans { get; } = [];

    public List<double> PredictedVariances { get; } = [];

    public PsmfOracle Run(TimeSeries data)
    {
        for (int row = 0; row < data.RowCount; row++)
        {
            Take(data.Row(row).ToArray());
            Means.AddRange(Now.StateMean);
        }

        return this;
    }

    /// <summary>Five-point differences.</summary>
    private static Vector Slope(Func<double, Vector> f, double h) =>
        (f(-2 * h) - (8 * f(-h)) + (8 * f(h)) - f(2 * h)) / (12 * h);

    private void Take(double[] y)
    {
        (Matrix<double> c, Matrix<double> v, Vector before) = (Now.Dictionary, Now.DictionaryCovariance, Now.StateMean);
        (int d, int r, int m) = (c.RowCount, c.ColumnCount, before.Count);
        Vector scale = Now.Scale ?? Vector.Build.Dense(d, 1),
            offset = Now.Mean ?? Vector.Build.Dense(d);
        Vector mean = move(theta, before, ++step),
            x = mean.SubVector(0, r);
        Matrix<double> f = Build.DenseOfColumnVectors(
            Enumerable
                .Range(0, m)
                .Select(j =>
                    Slope(h => move(theta, before.MapIndexed((i, value) => i == j ? value + h : value), step), 1e-3)
                )
        );
        Matrix<double> p = (f * Now.StateCovariance * f.Transpose()) + Now.ProcessCovariance!,
            top = p.SubMatrix(0, r, 0, r);
        double s = x * v * x;
        PredictedMeans.AddRange(offset + scale.PointwiseMultiply(c * x));
        PredictedVariances.AddRange(
            ((c * top * c.Transpose()).Diagonal() + s + (v * top).Trace()).PointwiseMultiply(scale.PointwisePower(2))
        );
        Now = Now with { StateMean = mean, StateCovariance = p };
        int[] seen = [.. Enumerable.Range(0, d).Where(i => !double.IsNaN(y[i]))];
        if (seen.Length == 0)
        {
            return;
        }

        Matrix<double> pick = Build.Dense(seen.Length, d, (k, i) => seen[k] == i ? 1 : 0),
            z = pick * c * Build.DenseIdentity(r, m);
        Vector values = Vector.Build.DenseOfEnumerable(seen.Select(i => (y[i] - offset[i]) / scale[i])),
            e = values - (z * mean);
        Matrix<double> plain = (z * p * z.Transpose()) + Build.DenseOfDiagonalVector(pick * Now.NoiseVariance);
        Matrix<double> inverse = (plain + (s * Build.DenseIdentity(seen.Length))).Inverse(),
            gain = p * z.Transpose() * inverse;
        double eta = plain.Trace() / d;
        double Term(double[] parameters)
        {
            Vector moved = move(parameters, before, step);
            double variance = eta + (moved.SubVector(0, r) * v * moved.SubVector(0, r)),
                n = seen.Length;
            double distance = Math.Pow((values - (z * moved)).L2Norm(), 2) / variance;
            return Now.DegreesOfFreedom is { } nu
                ? SpecialFunctions.GammaLn((nu + n) / 2)
                    - SpecialFunctions.GammaLn(nu / 2)
                    - (n / 2 * Math.Log(nu * Math.PI * variance))
                    - ((nu + n) / 2 * Math.Log(1 + (distance / nu)))
                : (-n / 2 * Math.Log(2 * Math.PI * variance)) - (distance / 2);
        }

        LogLikelihood += Term(theta) - seen.Sum(i => Math.Log(scale[i]));
        for (int j = 0; j < theta.Length; j++)
        {
            Gradient[j] += Slope(
                h => Vector.Build.Dense(1, Term([.. theta.Select((value, i) => i == j ? value + h : value)])),
                1e-5
            )[0];
        }

        double? freedom = Now.DegreesOfFreedom;
        double phi = (freedom + (e * e / (s + eta))) / (freedom + d) ?? 1,
            omega = (freedom + (e * inverse * e)) / (freedom + d) ?? 1;
        Now = Now with
        {
            Dictionary = c + ((pick.Transpose() * e).OuterProduct(v * x) / (s + eta)),
            DictionaryCovariance = phi * (v - ((v * x).OuterProduct(v * x) / (s + eta))),
            StateMean = mean + (gain * e),
            StateCovariance = omega * (p - (gain * z * p)),
            ProcessCovariance = omega * Now.ProcessCovariance!,
            NoiseVariance = omega * Now.NoiseVariance,
            DegreesOfFreedom = freedom + d,
        };
    }
}
