using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;
using NativeKalman.Statistics;

namespace NativeKalman.Tests.Statistics;

public class StatisticsTests
{
    [Fact]
    public void Periodogram_MatchesItsSum_AndLocatesALineBetweenBins()
    {
        double[] x =
        [
            .. Enumerable.Range(0, 100).Select(t => Math.Sin(Math.PI * t / 99) * Math.Cos((Math.Tau * t / 7.3) + 1)),
        ];
        var spectrum = new Periodogram(x.Length, padding: 4);
        spectrum.Add(x);
        double Direct(int bin) =>
            Math.Pow(
                x.Select((value, t) => Complex.FromPolarCoordinates(value, -Math.Tau * bin * t / spectrum.Size))
                    .Aggregate(Complex.Add)
                    .Magnitude,
                2
            );

        int[] bins = [.. Enumerable.Range(-5, spectrum.Size)];
        Close.To(Array.ConvertAll(bins, Direct), Array.ConvertAll(bins, spectrum.At), 1e-12);
        int peak = Assert.Single(Enumerable.Range(1, spectrum.Size / 2), bin =>
            spectrum.IsPeak(bin, reach: spectrum.Size)
        );
        Assert.Equal(7.3, spectrum.Size / spectrum.Summit(peak), 0.002);
    }

    [Fact]
    public void Scaler_SkipsHoles_AndIsExactWhereThatMatters()
    {
        (double centre, double scale) = Scaler.Of([1e200, double.NaN, 3e200]);
        Close.To([2e200, 1e200], [centre, scale], 1e-15);
        Assert.Equal(new Scaler(0.1, 0), Scaler.Of([0.1, 0.1, 0.1]));
        Assert.Equal(new Scaler(5, 8), Scaler.Robust([-1e9, 1, 2, 3, 4, 5, 6, 7, 8, 9, 1e9, double.NaN]));
    }

    [Fact]
    public void Autoregression_HasTheAutocovariancesOfYuleAndWalker()
    {
        // For order 2: ρ1 = φ1 / (1 - φ2), ρ2 = φ1 ρ1 + φ2, and γ0 = 1 / (1 - φ1 ρ1 - φ2 ρ2).
        const double First = 0.5 / 1.3,
            Second = (0.5 * First) - 0.3,
            Variance = 1 / (1 - (0.5 * First) + (0.3 * Second));
        Close.To(
            [Variance, Variance * First, Variance * Second],
            Autoregression.TryCreate([0.5, -0.3], 1)!.Autocovariances(),
            1e-14
        );
        Assert.Null(Autoregression.TryCreate([0.5, 0.5], 1));
    }

    [Fact]
    public void Folds_KeepAPlaceTogether_AndAreEvenWithinRuns()
    {
        Assert.Equal([0, 0, 1, 0, 1], Folds.OfPlaces(new Locations([7, 1, 3, 7, 9], 1), 2));
        int[] dealt = Folds.WithinRuns([0, 6, 9], 3, new Random(1));
        Assert.Equal([0, 0, 1, 1, 2, 2, 0, 1, 2], [.. dealt[..6].Order(), .. dealt[6..].Order()]);
    }

    [Theory, MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void RandomizedSvd_FindsTheLeadingTriples(string backend)
    {
        Random random = RandomSource.Create(1);
        Matrix<double> a = DenseMatrix.Create(70, 40, (_, j) => random.NextGaussian() * Math.Pow(0.7, j * 7 % 40));

        ThinSvd leading = TestBackends.Get(backend).LeadingSvd(a, 3, random);

        Close.To(a.Svd().S.ToArray().AsSpan(0, 3), leading.SingularValues.ToArray(), 1e-10);
        Close.To(
            (a * leading.V).ToColumnMajorArray(),
            (leading.U * DenseMatrix.OfDiagonalVector(leading.SingularValues)).ToColumnMajorArray(),
            1e-10
        );
    }
}
