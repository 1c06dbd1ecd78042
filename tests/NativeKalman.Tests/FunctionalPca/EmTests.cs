using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.FunctionalPca;
using NativeKalman.LinearAlgebra;
using NativeKalman.Tests.Splines;

namespace NativeKalman.Tests.FunctionalPca;

public class EmTests
{
    public static TheoryData<string, int, bool> Cases =>
        new()
        {
            { "managed", 0, true },
            { "native", 0, false },
            { "native", 3, true },
            { "managed", 2, false },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void PlainSteps_NeverLowerTheObjective(string backend, int order, bool sites)
    {
        (EmSearch search, Prior prior, Parameters at) = Begin(backend, order, sites);
        double before = search.Expect(prior, at);
        for (int iteration = 0; iteration < 60; iteration++)
        {
            at = search.Maximize(prior, at);
            double after = search.Expect(prior, at);
            Assert.True(after >= before - 1e-9, $"Iteration {iteration} went from {before} to {after}.");
            before = after;
        }
    }

    /// <summary>By differences of the marginal objective, along every parameter that the search moves.</summary>
    [Theory]
    [MemberData(nameof(Cases))]
    public void Search_EndsAtAMaximum(string backend, int order, bool sites)
    {
        (EmSearch search, Prior prior, Parameters start) = Begin(backend, order, sites);
        EmResult result = search.Run(prior, start, 1e-10, 2000);
        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.Equal(result.Objective.Order(), result.Objective);

        // ν carries the constant of μ1, and with an autoregression the mean is held.
        Parameters best = result.Parameters;
        (int size, int sitesEnd) = (
            best.PlaceEffect.Length,
            best.Surfaces.Length + best.Curves.Length + best.Sites.Length
        );
        bool Moves(int i) => order == 0 ? i != size : i >= sitesEnd || (i >= 2 * size && i < best.Surfaces.Length);
        foreach (int i in Enumerable.Range(0, best.Pack().Length).Where(Moves))
        {
            double At(double step) =>
                search.Expect(prior, best.Unpack([.. best.Pack().Select((x, k) => k == i ? x + step : x)])!);
            (double up, double down) = (At(1e-4), At(-1e-4));
            Assert.True(
                Math.Abs(up - down) / 2e-4 < 0.02 && up + down <= (2 * result.Objective[^1]) + 1e-9,
                $"Parameter {i} has the slope {(up - down) / 2e-4}."
            );
        }
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(40, 0.3)]
    [InlineData(0.5, 0)]
    [InlineData(0, 0)]
    public void SphereQuadratic_MeetsTheConditionsOfAGlobalMinimum(double size, double alongLeast)
    {
        Matrix<double> turn = DenseMatrix.Create(4, 4, (i, j) => Math.Sin(1 + (i * i) + (3 * j * (i + 1)))).QR().Q;
        Matrix<double> a = turn * DenseMatrix.OfDiagonalArray([-1, 2, 3, 70]) * turn.Transpose();
        Vector<double> b = size * turn * new DenseVector([alongLeast, -1, 0.5, 2]),
            x = turn.Column(1);
        SphereQuadratic.Minimize(Backend.Auto, a.ToColumnMajorArray(), b.ToArray(), x.AsArray());
        double shift = x * (b - (a * x));
        Close.To(1, x.L2Norm(), 1e-14);
        Assert.InRange(((a * x) + (shift * x) - b).L2Norm(), 0, 1e-7);
        Assert.InRange(shift, 1 - 1e-9, 1e3);
    }

    private static (EmSearch Search, Prior Prior, Parameters Start) Begin(string backend, int order, bool sites)
    {
        var context = new FitContext(
            SmallField.Data,
            Meshes.Fan,
            SmallField.Options with
            {
                Backend = TestBackends.Get(backend),
            },
            null,
            default
        );
        var prior = new Prior(new Penalties(1, 0.1, 0.1), sites ? SiteVariances.Start(context.Sample) : []);
        var start = Parameters.Start(context.Sample, 2, sites);
        start =
            order == 0
                ? start
                : context.Search(context.Sample, start).Run(prior, start, 0, 3).Parameters.WithOrder(order);
        return (context.Search(context.Sample, start), prior, start);
    }
}
