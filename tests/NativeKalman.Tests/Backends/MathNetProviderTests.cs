using System.Reflection;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Providers.LinearAlgebra;
using NativeKalman.LinearAlgebra;
using static NativeKalman.Tests.LinearAlgebra.Matrices;

namespace NativeKalman.Tests.Backends;

/// <summary>
/// The route by which Math.NET's MKL provider is used, with a provider that counts its calls in its place.
/// </summary>
public sealed class MathNetProviderTests
{
    private const int Large = 70;

    private readonly ILinearAlgebraProvider provider = DispatchProxy.Create<ILinearAlgebraProvider, CountingProvider>();

    private Backend Backend => Backend.FromMathNet(provider);

    private List<string> Calls => ((CountingProvider)provider).Calls;

    [Fact]
    public void LargeFactorisations_GoToTheProvider()
    {
        Matrix<double> a = Around(2, Large, 1),
            positive = Symmetric(a),
            b = Random(Large, Large + 3, 2);
        Matrix<double> l = Backend.Cholesky(positive);
        SameProduct(positive, 1e-13, l, l.Transpose());
        SameProduct(b, 1e-13, a, Backend.Solve(a, b));
        SameProduct(Backend.Product(b, a, transposeA: true, transposeB: true), 1e-13, b.Transpose(), a.Transpose());
        Assert.Equal(["CholeskyFactor", "LUFactor", "LUSolveFactored", "MatrixMultiplyWithUpdate"], Calls);
    }

    [Fact]
    public void TheProvidersFailures_BecomeOurs()
    {
        Matrix<double> a = Symmetric(Around(2, Large, 1));
        a[Large - 1, Large - 1] = -1;
        Assert.Null(Backend.TryCholesky(a));
        a.ClearColumn(3);
        Assert.Throws<NumericalException>(() => Backend.Inverse(a));
        Assert.Equal(["CholeskyFactor", "LUFactor"], Calls);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void ANaN_HasTheOutcomeThatItHasWithoutTheProvider(int operand)
    {
        double[][] Operands()
        {
            double[][] both = [Symmetric(Around(2, Large, 1)).ToColumnMajorArray(), new double[Large]];
            both[operand][5] = double.NaN;
            return both;
        }

        Assert.Equal(
            Backend.Managed.Kernels.Cholesky(Large, Operands()[0], Large),
            Backend.Kernels.Cholesky(Large, Operands()[0], Large)
        );
        Assert.Equal(
            Backend.Managed.Kernels.Solve(Large, 1, Operands()[0], Operands()[1]),
            Backend.Kernels.Solve(Large, 1, Operands()[0], Operands()[1])
        );
    }

    [Fact]
    public void TheExponential_GoesToTheProviderOnlyWhenLarge()
    {
        foreach (int n in new[] { 20, Large })
        {
            // The matrix of ones, J, has J J = n J.
            Same(
                Identity(n) + ((Math.Exp(0.05 * n) - 1) / n),
                MatrixFunctions.Exponential(DenseMatrix.Create(n, n, 0.05), Backend),
                1e-12
            );
            Assert.Equal(n == Large, Calls.Contains("MatrixMultiplyWithUpdate"));
        }
    }

    [Fact]
    public void TheSvd_GoesToTheProvider()
    {
        Matrix<double> a = Random(300, 5, 1);
        Close.To(
            a.Svd(computeVectors: false).S.ToArray(),
            MatrixFunctions.Svd(a, Backend).SingularValues.ToArray(),
            1e-13
        );
        Assert.Equal(["ThinQRFactor", "SingularValueDecomposition"], Calls);
    }

    [Fact]
    public void TheBackend_NamesItsProviderAndLeavesLargeWorkToItsThreads()
    {
        Assert.Equal("managed (counting)", Backend.ToString());
        Assert.Equal((4, 1), (Backend.WorkerThreads(20, 4), Backend.WorkerThreads(1000, 4)));
    }

    public class CountingProvider : DispatchProxy
    {
        public List<string> Calls { get; } = [];

        public override string ToString() => "counting";

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
        {
            Calls.Add(targetMethod!.Name);
            if (args!.OfType<double[]>().Any(array => array.Contains(double.NaN)))
            {
                throw new InvalidParameterException(); // as MKL's does
            }

            return targetMethod.Invoke(
                ManagedLinearAlgebraProvider.Instance,
                BindingFlags.DoNotWrapExceptions,
                null,
                args,
                null
            );
        }
    }
}
