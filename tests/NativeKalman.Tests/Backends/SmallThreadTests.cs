using System.Reflection;
using System.Runtime.ExceptionServices;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Providers.FourierTransform;
using MathNet.Numerics.Providers.LinearAlgebra;
using NativeKalman.Backends;
using NativeKalman.StateSpace;
using NativeKalman.Tests.Backends.Loading;

namespace NativeKalman.Tests.Backends;

/// <summary>
/// Whole calls on threads with little stack. An overflow ends the process, so the explicit tests run in one of their
/// own, where nothing else has touched Math.NET's providers either.
/// </summary>
public sealed class SmallThreadTests
{
    private const int Kilobyte = 1024;

    [Fact]
    public void TheExplicitTests_PassInAFreshProcess()
    {
        string[] arguments =
        [
            typeof(SmallThreadTests).Assembly.Location,
            "-explicit",
            "only",
            "-class",
            GetType().FullName!,
        ];
        Command run = Command.Run("dotnet", arguments, ("OPENBLAS_NUM_THREADS", "2"));
        Assert.True(run.Status == 0, run.Output + run.Errors);
        Assert.Contains("Total: 5,", run.Output);
    }

    [Theory(Explicit = true)]
    [InlineData("managed")]
    [InlineData("native")]
    public void WithoutABlas_EveryModelRunsIn128Kilobytes_AndLeavesMathNetsProvidersAlone(string name)
    {
        TestBackends.Get(name);
        Backend backend = name == "managed" ? Backend.Managed : Backend.Create(new() { Blas = "none" });
        OnThread(128 * Kilobyte, () => EveryModel.Run(backend));
        Assert.Null(GlobalProvider(typeof(LinearAlgebraControl), typeof(ILinearAlgebraProvider)));
        Assert.Null(GlobalProvider(typeof(FourierTransformControl), typeof(IFourierTransformProvider)));
    }

    /// <summary>Every routine is past its default crossover here, where OpenBLAS's own LU would need 3 MB.</summary>
    [Theory(Explicit = true)]
    [InlineData("native-openblas")]
    [InlineData("native-mkl")]
    public void WithABlas_LargeWorkRunsInOneMegabyte(string name)
    {
        const int States = 520;
        Backend backend = TestBackends.Get(name);
        var model = new LinearModel(
            new()
            {
                Drift = DenseMatrix.Create(States, States, (i, j) => i == j ? -8 : 0.01 * Math.Sin(i * j + i)),
                Diffusion = DenseMatrix.CreateIdentity(States),
                Loadings = DenseMatrix.Create(1, States, 1),
                NoiseVariance = DenseVector.Create(1, 1),
                Initial = InitialState.Stationary,
            }
        );
        OnThread(1024 * Kilobyte, () =>
        {
            Assert.True(double.IsFinite(model.LogLikelihood(new TimeSeries([0.5], 1), backend)));
            foreach (BlasRoutine routine in BlasRoutine.All)
            {
                routine.Run(backend.Kernels, new(routine.Get(backend.Crossovers!) + 8));
            }
        });
    }

    private static object? GlobalProvider(Type control, Type provider) =>
        control
            .GetFields(BindingFlags.Static | BindingFlags.NonPublic)
            .Single(field => field.FieldType == provider)
            .GetValue(null);

    private static void OnThread(int stackBytes, Action work)
    {
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(
            () => failure = Record.Exception(work) is { } error ? ExceptionDispatchInfo.Capture(error) : null,
            stackBytes
        );
        thread.Start();
        thread.Join();
        failure?.Throw();
    }
}
