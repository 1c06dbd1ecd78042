using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Resonators;

namespace NativeKalman.Tests.Resonators;

/// <summary>
/// A stationary resonator model as one Gaussian process over all values, from the closed form of a damped oscillator's
/// autocovariance. It shares only the eigenfunctions with the product.
/// </summary>
internal sealed class DenseField
{
    private readonly ResonatorModel model;
    private readonly double[] times;
    private readonly Matrix<double> functions;
    private readonly MathNet.Numerics.LinearAlgebra.Factorization.Cholesky<double> factor;
    private readonly Vector<double> weights;

    public DenseField(ResonatorModel model, FieldSeries data)
    {
        this.model = model;
        double[] values = data.Series.Values.ToArray();
        int[] seen = [.. Enumerable.Range(0, values.Length).Where(i => !double.IsNaN(values[i]))];
        times = Array.ConvertAll(seen, i => data.Series.Timeline.Times.Span[i / data.Series.SeriesCount]);
        functions = model.Basis.Evaluate(data.Places.Select(seen.Select(i => i % data.Places.Count)));
        Vector<double> errors = Vector<double>.Build.Dense(seen.Length, i => values[seen[i]] - model.Mean);
        factor = Matrix<double>
            .Build.Dense(seen.Length, seen.Length, (i, k) =>
                Covariance(All, functions.Row(i), functions.Row(k), times[i] - times[k])
                + (i == k ? model.NoiseVariance : 0)
            )
            .Cholesky();
        weights = factor.Solve(errors);
        LogLikelihood = -0.5 * ((seen.Length * Math.Log(Math.Tau)) + factor.DeterminantLn + (errors * weights));
    }

    public double LogLikelihood { get; }

    public int[] All => [.. Enumerable.Range(0, model.Components.Count)];

    /// <summary>
    /// The posterior of the sum of some components, without the mean, at each pair of a time and a place.
    /// </summary>
    public (double[] Means, double[] Variances) Smooth(int[] components, Timeline when, Locations places)
    {
        Matrix<double> at = model.Basis.Evaluate(places);
        double[] means = new double[places.Count],
            variances = new double[places.Count];
        for (int i = 0; i < places.Count; i++)
        {
            Vector<double> cross = Cross(components, at.Row(i), when.Times.Span[i]);
            means[i] = cross * weights;
            variances[i] = Covariance(components, at.Row(i), at.Row(i), 0) - (cross * factor.Solve(cross));
        }

        return (means, variances);
    }

    /// <summary>
    /// The posterior of a component's value and its rate of change at one time and place, the rate by differences.
    /// </summary>
    public (Vector<double> Mean, Matrix<double> Covariance) ValueAndRate(int j, double time, Vector<double> psi)
    {
        const double h = 1e-5;
        Matrix<double> cross = Matrix<double>.Build.DenseOfColumnVectors(
            Cross([j], psi, time),
            (Cross([j], psi, time + h) - Cross([j], psi, time - h)) / (2 * h)
        );
        double rateVariance = psi.Select(
                (value, n) => value * value * Oscillator(j, n).Noise / (2 * Oscillator(j, n).A)
            )
            .Sum();
        Matrix<double> prior = Matrix<double>.Build.DenseOfDiagonalArray([Covariance([j], psi, psi, 0), rateVariance]);
        return (cross.TransposeThisAndMultiply(weights), prior - cross.TransposeThisAndMultiply(factor.Solve(cross)));
    }

    private Vector<double> Cross(int[] components, Vector<double> psi, double time) =>
        Vector<double>.Build.Dense(times.Length, k => Covariance(components, psi, functions.Row(k), time - times[k]));

    private double Covariance(int[] components, Vector<double> first, Vector<double> second, double lag) =>
        components.Sum(j =>
            Enumerable
                .Range(0, first.Count)
                .Sum(n =>
                {
                    (double a, double b, double q) = Oscillator(j, n);
                    double beat = Math.Sqrt(b - (a * a / 4)),
                        t = Math.Abs(lag);
                    return first[n]
                        * second[n]
                        * q
                        / (2 * a * b)
                        * Math.Exp(-a * t / 2)
                        * (Math.Cos(beat * t) + (a / (2 * beat) * Math.Sin(beat * t)));
                })
        );

    private (double A, double B, double Noise) Oscillator(int j, int n)
    {
        ResonatorComponent component = model.Components[j];
        double lambda = model.Basis.Eigenvalues.Span[n],
            d = model.Domain.Dimension,
            l = component.Kernel.LengthScale;
        double a = component.Damping + (component.Diffusion * lambda);
        double density = component.Kernel.Nu is { } nu
            ? Math.Pow(4 * Math.PI, d / 2)
                * SpecialFunctions.Gamma(nu + (d / 2))
                / SpecialFunctions.Gamma(nu)
                * Math.Pow(2 * nu / (l * l), nu)
                * Math.Pow((2 * nu / (l * l)) + lambda, -nu - (d / 2))
            : Math.Pow(Math.Tau * l * l, d / 2) * Math.Exp(-lambda * l * l / 2);
        return (
            a,
            (a * a / 2) + Math.Pow(Math.Tau * component.Frequency, 2),
            Math.Pow(component.Kernel.Magnitude, 2) * density
        );
    }
}
