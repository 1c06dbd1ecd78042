using MathNet.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Resonators;

namespace NativeKalman.Tests.Resonators;

public class BasisTests
{
    [Fact]
    public void Sphere_AtDegree100_ObeysTheAdditionTheorem()
    {
        LaplaceBasis basis = new SphereDomain(2).Basis(101 * 101);
        double[] places = [12.3, 45.6, -170, -89.9, 0, 90, 359, 0.01, 13, 46];
        Matrix<double> values = basis.Evaluate(Locations.Geographic(places));
        for (int other = 0; other < values.RowCount; other++)
        {
            double[] angles = Array.ConvertAll(
                [places[0] - places[2 * other], places[1], places[(2 * other) + 1]],
                double.DegreesToRadians
            );
            double cosine =
                (Math.Sin(angles[1]) * Math.Sin(angles[2]))
                + (Math.Cos(angles[1]) * Math.Cos(angles[2]) * Math.Cos(angles[0]));
            (double legendre, double before) = (1, 0);
            for (int l = 0; l <= 100; l++)
            {
                double sum = Enumerable.Range(l * l, (2 * l) + 1).Sum(n => values[0, n] * values[other, n]);
                Assert.Equal(legendre, sum * basis.Domain.Measure / ((2 * l) + 1), 1e-11);
                Assert.Equal(l * (l + 1) / 4.0, basis.Eigenvalues.Span[l * l]);
                (legendre, before) = (((((2 * l) + 1) * cosine * legendre) - (l * before)) / (l + 1), legendre);
            }
        }
    }

    [Theory]
    [
        InlineData(0, 0.3),
        InlineData(1, 25),
        InlineData(7, 3),
        InlineData(40, 55.5),
        InlineData(150, 170),
        InlineData(3, 210)
    ]
    public void Bessel_MatchesMathNet(int order, double x) =>
        Assert.Equal(SpecialFunctions.BesselJ(order, x), Bessel.J(order, x), 1e-13);

    [Fact]
    public void Disk_With300Functions_IsOrthonormalAndEndsOnAWholeEigenspace()
    {
        const int angles = 72;
        var rule = new GaussLegendreRule(0, 1.5, 48);
        var nodes = rule
            .Abscissas.Zip(rule.Weights)
            .SelectMany(radial =>
                Enumerable
                    .Range(0, angles)
                    .Select(k =>
                        (
                            Place: new[]
                            {
                                1 + (radial.First * double.CosPi(2.0 * k / angles)),
                                2 + (radial.First * double.SinPi(2.0 * k / angles)),
                            },
                            Weight: radial.Second * radial.First * Math.Tau / angles
                        )
                    )
            )
            .ToArray();
        LaplaceBasis basis = new DiskDomain(1, 2, 1.5).Basis(300);

        Assert.Equal(301, basis.Size);
        Assert.Equal(2.404825557695773, 1.5 * Math.Sqrt(basis.Eigenvalues.Span[0]), 1e-14);
        AssertOrthonormal(basis, nodes);
    }

    [Fact]
    public void Cuboid_IsOrthonormalAndHasTheSmallestEigenvalues()
    {
        double[] min = [-1, 0, 2],
            widths = [2, 1.3, 0.7];
        int[][] cells = [.. Enumerable.Range(0, 1000).Select(i => new[] { i % 10, i / 10 % 10, i / 100 })];
        LaplaceBasis basis = new BoxDomain(min, [1, 1.3, 2.7]).Basis(40);

        double[] all =
        [
            .. cells
                .Select(cell => cell.Zip(widths, (k, width) => Math.Pow(Math.PI * (k + 1) / width, 2)).Sum())
                .Order(),
        ];
        Close.To(all.AsSpan(0, basis.Size), basis.Eigenvalues.Span, 1e-13);
        AssertOrthonormal(
            basis,
            [
                .. cells.Select(cell =>
                    (
                        cell.Select((k, axis) => min[axis] + ((k + 0.5) / 10 * widths[axis])).ToArray(),
                        basis.Domain.Measure / 1000
                    )
                ),
            ]
        );
    }

    [Fact]
    public void Functions_SolveTheEigenproblem_AndVanishOnTheBoundary()
    {
        const double h = 1e-4;
        foreach (Domain domain in new Domain[] { new BoxDomain([-1, -1], [1, 2]), new DiskDomain(0, 0, 1) })
        {
            LaplaceBasis basis = domain.Basis(60);
            Matrix<double> at = basis.Evaluate(
                new Locations([0.3, 0.4, 0.3 + h, 0.4, 0.3 - h, 0.4, 0.3, 0.4 + h, 0.3, 0.4 - h, 1, 0], 2)
            );
            Vector<double> laplacian = (at.Row(1) + at.Row(2) + at.Row(3) + at.Row(4) - (4 * at.Row(0))) / (h * h);
            Close.To(
                [.. at.Row(0).Select((value, n) => -value * basis.Eigenvalues.Span[n])],
                laplacian.ToArray(),
                1e-6
            );
            Assert.InRange(at.Row(5).AbsoluteMaximum(), 0, 1e-13);
        }
    }

    [Fact]
    public void BasisSize_IsRoundedUpToAWholeEigenspace()
    {
        Assert.Equal(3, new BoxDomain([0, 0], [1, 1]).Basis(2).Size);
        Assert.Equal(25, new SphereDomain().Basis(17).Size);
        Assert.Throws<ArgumentException>(() => new SphereDomain().Basis(0));
    }

    [Fact]
    public void FoundDomain_KeepsAwayFromTheSites_AndMeasuresInKilometres()
    {
        var straddling = Locations.Geographic([179, 60, -179, 60, 180, 61]);
        var box = (BoxDomain)DomainSearch.Around(straddling, null);

        // Two degrees of longitude at 60° north are 111 km.
        Assert.InRange(box.Widths[0], 1.3 * 111, 2.5 * 111);
        Assert.True(box.Contains([178.8, 60]));
        Assert.IsType<SphereDomain>(DomainSearch.Around(Locations.Geographic([0, 0, 100, 40, -100, -30]), null));
        Assert.Contains(
            "one place",
            Assert.Throws<ArgumentException>(() => DomainSearch.Around(new Locations([1, 1], 1), null)).Message
        );
    }

    private static void AssertOrthonormal(LaplaceBasis basis, (double[] Place, double Weight)[] nodes)
    {
        Matrix<double> values = basis.Evaluate(
            new Locations([.. nodes.SelectMany(node => node.Place)], basis.Domain.Dimension)
        );
        values.MapIndexedInplace((node, _, value) => value * Math.Sqrt(nodes[node].Weight));
        Matrix<double> gram = NativeKalman.LinearAlgebra.Dense.Product(Backend.Auto, values, values, transposeA: true);
        Close.To(Matrix<double>.Build.DenseIdentity(basis.Size).ToColumnMajorArray(), gram.ToColumnMajorArray(), 1e-11);
    }
}
