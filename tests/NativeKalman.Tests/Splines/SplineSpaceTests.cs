using System.Text.Json.Nodes;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Persistence;
using NativeKalman.Splines;

namespace NativeKalman.Tests.Splines;

public class SplineSpaceTests
{
    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Spaces_MatchTheReference(string backend)
    {
        JsonNode reference = JsonNode.Parse(File.ReadAllText(Paths.Reference("spline-spaces.json")))!;
        foreach (JsonNode expected in reference["spaces"]!.AsArray().OfType<JsonNode>())
        {
            Triangulation mesh = MeshFile.Parse(reference["meshes"]![(string)expected["mesh"]!]!.ToJsonString());
            var space = new SplineSpace(
                mesh,
                (int)expected["degree"]!,
                (int)expected["smoothness"]!,
                TestBackends.Get(backend)
            );
            double[] roughness = space.Roughness.ToArray();
            Assert.Equal((int)expected["dimension"]!, space.Dimension);
            Assert.Equal((int)expected["zeroEigenvalues"]!, roughness.Count(value => value == 0));
            Close.To((double)expected["trace"]!, roughness.Sum(), 1e-6);
            Assert.All(expected["smallestPositive"]!.AsArray().Zip(roughness.Where(value => value > 0)), pair =>
                Close.To((double)pair.First!, pair.Second, 1e-6)
            );
        }
    }

    [Theory]
    [InlineData(0, 0, 1)]
    [InlineData(5e5, 4e6, 0.1)]
    [InlineData(0, 0, 1e-9)]
    public void Dimension_KeepsTheSingularVerticesOfAMovedMesh(double x, double y, double scale)
    {
        Locations vertices = Meshes.Frame.Vertices;
        IEnumerable<Point2> moved = Enumerable
            .Range(0, vertices.Count)
            .Select(i => new Point2(x, y) + (scale * Point2.At(vertices, i)));
        Assert.Equal(
            96,
            new SplineSpace(new Triangulation(Point2.Pack(moved, false), Meshes.Frame.Triangles.Span)).Dimension
        );
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Basis_IsOrthonormalAndDiagonalisesThePenalty_ByQuadrature(string backend)
    {
        var space = new SplineSpace(Meshes.Fan, 4, 1, TestBackends.Get(backend));
        var rule = new GaussLegendreRule(0, 1, 6);
        (Point2 Point, double Weight)[] nodes =
        [
            .. from shape in space.Mesh.Shapes
            from u in rule.Abscissas.Zip(rule.Weights)
            from v in rule.Abscissas.Zip(rule.Weights)
            select (
                shape.A + (u.First * (shape.B - shape.A + (v.First * (shape.C - shape.B)))),
                2 * shape.Area * u.First * u.Second * v.Second
            ),
        ];
        Matrix<double> Integral(int dx, int dy)
        {
            Matrix<double> values = space.Evaluate(Point2.Pack(nodes.Select(node => node.Point), false), dx, dy);
            return values.TransposeThisAndMultiply(values.MapIndexed((i, _, value) => value * nodes[i].Weight));
        }

        Close.To(
            Matrix<double>.Build.DenseIdentity(space.Dimension).ToColumnMajorArray(),
            Integral(0, 0).ToColumnMajorArray(),
            1e-12
        );
        Close.To(
            Matrix<double>.Build.DenseOfDiagonalArray(space.Roughness.ToArray()).ToColumnMajorArray(),
            (Integral(2, 0) + (2 * Integral(1, 1)) + Integral(0, 2)).ToColumnMajorArray(),
            1e-12
        );
        Close.To(
            [1, 1],
            [.. space.Evaluate(Meshes.Points(0.1, 0.2, 1, 0.9)).Column(0) * Math.Sqrt(space.Mesh.Area)],
            1e-10
        );
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Fit_RecoversAPolynomialAndItsDerivatives(string name)
    {
        Backend backend = TestBackends.Get(name);
        Locations points = Meshes.RandomPoints(Meshes.Frame, 3000, 1),
            at = Meshes.RandomPoints(Meshes.Frame, 37, 2);
        Spline surface = new SplineSpace(Meshes.Frame, backend: backend)
            .Fit(points, points.Map((x, y) => (x * x * y) - (2 * y * y * y) + x + 5), 0)
            .Surface;
        Close.To(
            at.Map((x, y) => (x * x * y) - (2 * y * y * y) + x + 5),
            surface.Evaluate(at, backend: backend),
            1e-10
        );
        Close.To(at.Map((x, y) => (2 * x * y) + 1), surface.Evaluate(at, 1, 0, backend), 1e-9);
        Close.To(at.Map((x, _) => 2 * x), surface.Evaluate(at, 1, 1, backend), 1e-8);
        Close.To(at.Map((_, _) => -12), surface.Evaluate(at, 0, 3, backend), 1e-8);
        Assert.All(surface.Evaluate(at, int.MaxValue, 2, backend), value => Assert.Equal(0, value));
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(5, 2)]
    [InlineData(9, 3)]
    [InlineData(Spline.MaxDegree, 1)]
    public void Splines_HaveAsManyContinuousDerivativesAsAsked(int degree, int smoothness)
    {
        var space = new SplineSpace(Meshes.Fan, degree, smoothness);
        Locations across = Meshes.Points(0.2 - 1e-10, 0.275, 0.2 + 1e-10, 0.275);
        double Jump(int order)
        {
            Matrix<double> values = space.Evaluate(across, order);
            return (values.Row(0) - values.Row(1)).L2Norm() / values.Row(0).L2Norm();
        }

        Assert.All(Enumerable.Range(0, smoothness + 1), order => Assert.InRange(Jump(order), 0, 1e-6));
        Assert.InRange(Jump(smoothness + 1), 0.01, 100);
    }

    [Theory]
    [MemberData(nameof(TestBackends.Both), MemberType = typeof(TestBackends))]
    public void Fit_SolvesThePenalisedNormalEquations(string backend)
    {
        var space = new SplineSpace(Meshes.Frame, backend: TestBackends.Get(backend));
        Locations points = Meshes.RandomPoints(space.Mesh, 61, 3),
            seen = points.Select(Enumerable.Range(0, 60));
        double[] values = seen.Map((x, y) => Math.Sin(3 * x * y));
        Matrix<double> b = space.Evaluate(seen);
        Matrix<double> hat =
            b
            * (
                b.TransposeThisAndMultiply(b)
                + (0.01 * Matrix<double>.Build.DenseOfDiagonalArray(space.Roughness.ToArray()))
            ).Solve(b.Transpose());
        SplineFit fit = space.Fit(points, [.. values, double.NaN], 0.01);
        Close.To([.. hat * Vector<double>.Build.Dense(values)], fit.Surface.Evaluate(seen), 1e-8);
        Close.To(hat.Trace(), fit.DegreesOfFreedom, 1e-8);
    }

    [Fact]
    public void Fit_ChoosesAPenaltyThatRemovesTheNoise()
    {
        Locations points = Meshes.RandomPoints(Meshes.Frame, 500, 4);
        Random random = RandomSource.Create(5);
        double[] truth = points.Map((x, y) => Math.Sin((x * x) + y));
        SplineFit fit = new SplineSpace(Meshes.Frame).Fit(
            points,
            [.. truth.Select(value => value + (0.2 * random.NextGaussian()))]
        );
        Assert.InRange(fit.NoiseVariance, 0.033, 0.047);
        Assert.InRange(
            Math.Sqrt(fit.Surface.Evaluate(points).Zip(truth, (a, b) => (a - b) * (a - b)).Average()),
            0,
            0.065
        );
    }

    [Fact]
    public void Fit_RefusesDataThatLeaveTheSurfaceOpen()
    {
        var space = new SplineSpace(Meshes.Frame);
        Locations line = Meshes.Points(0, 0.1, 1, 0.1, 2, 0.1),
            spread = Meshes.Points(0, 0, 2, 0, 0, 2, 2, 2);
        Assert.Contains("not in a line", Assert.Throws<ArgumentException>(() => space.Fit(line, [1, 2, 3])).Message);
        Assert.Contains(
            "positive penalty",
            Assert.Throws<ArgumentException>(() => space.Fit(spread, [1, 2, 3, 5], 0)).Message
        );
        Assert.Throws<ArgumentException>(() => space.Fit(spread, [1, 2, 3]));
        Assert.Throws<ArgumentException>(() => space.Fit(Meshes.Points(), []));
    }

    [Fact]
    public void Evaluate_CountsAndNamesThePointsOutside()
    {
        var spline = new Spline(Meshes.Frame, 1, new double[3 * 48]);
        var error = Assert.Throws<OutsideDomainException>(() =>
            spline.Evaluate(Meshes.Points(0.5, 1, 1, 1, 2, 2, 2.001, 0))
        );
        Assert.Equal([1, 3], error.Points);
        Assert.Equal("2 of 4 points are outside the mesh: point 1 at (1, 1), point 3 at (2.001, 0).", error.Message);
    }
}
