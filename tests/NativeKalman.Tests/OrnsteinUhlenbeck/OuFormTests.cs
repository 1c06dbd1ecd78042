using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Tests.OrnsteinUhlenbeck;

public sealed class OuFormTests
{
    public static TheoryData<int> Sizes => [1, 2, 3, 6, 9];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void CanonicalForm_IsThatOfTheTheorem_AndUnique(int factors)
    {
        FactorOuModel model = OuCases.Model(factors, 3, seed: factors),
            canonical = model.ToCanonical();
        Matrix<double> theta = canonical.Theta;
        Assert.Equal(DenseMatrix.CreateIdentity(factors), canonical.Sigma);
        Assert.Equal(DenseMatrix.OfDiagonalVector(theta.Diagonal()), (theta + theta.Transpose()) / 2);
        Assert.Equal(theta.Diagonal().OrderDescending(), theta.Diagonal());
        Assert.All(canonical.Loadings.Row(0), loading => Assert.True(loading >= 0));
        AssertSameDistribution(model, canonical);
        Close.To(theta.ToRowMajorArray(), model.ToBlockDiagonal().ToCanonical().Theta.ToRowMajorArray(), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void BlockDiagonalForm_ShowsTheModes_WithUnitDiffusion(int factors)
    {
        FactorOuModel model = OuCases.Model(factors, 3, seed: factors),
            blocks = model.ToBlockDiagonal();
        Matrix<double> expected = model
            .Modes.Select(mode =>
                mode.FactorCount == 1
                    ? (Matrix<double>)DenseMatrix.Create(1, 1, mode.Rate)
                    : DenseMatrix.OfRowArrays([mode.Rate, mode.AngularFrequency], [-mode.AngularFrequency, mode.Rate])
            )
            .Aggregate((left, right) => left.DiagonalStack(right));
        Close.To(expected.ToRowMajorArray(), blocks.Theta.ToRowMajorArray(), 1e-10);
        Assert.All(blocks.Sigma.Diagonal(), variance => Assert.Equal(1, variance));
        AssertSameDistribution(model, blocks);
    }

    [Fact]
    public void Modes_AreTheEigenvalues()
    {
        OuMode mode = Assert.Single(OuCases.Spiral.Modes);
        Close.To(
            [0.35, Math.Log(2) / 0.35, 2 * Math.PI / Math.Sqrt(0.36 - 0.0225)],
            [mode.Rate, mode.HalfLife, mode.Period],
            1e-13
        );
        Close.To(Math.Exp(-0.35 * mode.Period), mode.Response(mode.Period), 1e-13);
    }

    [Fact]
    public void Shares_ComeFromTheLongRunVariances()
    {
        FactorOuModel model = OuCases.Scalar(rate: 0.25, noise: 0.5);
        Close.To([0.8, Math.Sqrt(0.8)], [model.ExplainedShare[0], model.StandardizedLoadings[0, 0]], 1e-14);
    }

    [Fact]
    public void FormsThatDoNotExist_AreRefused()
    {
        FactorOuModel spiral = OuCases.Spiral;
        var defective = new FactorOuModel(
            DenseMatrix.OfRowArrays([0.5, 1], [0, 0.5]),
            spiral.Loadings,
            spiral.Mean,
            spiral.NoiseVariance
        );
        var singular = new FactorOuModel(
            spiral.Theta,
            spiral.Loadings,
            spiral.Mean,
            spiral.NoiseVariance,
            DenseMatrix.OfDiagonalArray([1, 0])
        );
        Assert.Throws<NumericalException>(() => defective.ToBlockDiagonal());
        Assert.Throws<NumericalException>(() => singular.ToCanonical());
        AssertSameDistribution(singular, singular.ToBlockDiagonal());
    }

    private static void AssertSameDistribution(FactorOuModel expected, FactorOuModel actual)
    {
        TimeSeries data = OuCases.Uneven(expected, 8, seed: 1);
        Close.To(new OuOracle(expected, data).LogLikelihood, new OuOracle(actual, data).LogLikelihood, 1e-10);
    }
}
