using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Engine;
using NativeKalman.StateSpace;
using NativeKalman.Tests.LinearAlgebra;
using static NativeKalman.Tests.Linear.Models;

namespace NativeKalman.Tests.Linear;

/// <summary>Dense models at a size where they are filtered in their eigenbasis, and those that must not be.</summary>
public class EigenbasisTests
{
    /// <summary>Odd, so that the last block has one state.</summary>
    private const int States = 27;

    private static readonly LinearDefinition Dense = Stable(States, 3) with
    {
        ProcessCovariance = Matrices.Covariance(States, 1) + Matrices.Identity(States),
        StateIntercept = Matrices.Random(States, 1, 4),
        Initial = InitialState.Known(Matrices.Random(States, 1, 5), Matrices.Covariance(States, 6)),
    };

    private static readonly TimeSeries Data = TextbookKalman.Sample(Dense, 50, 0.2);

    public static TheoryData<string> Backends => TestBackends.Both;

    [Theory, MemberData(nameof(Backends))]
    public void ADenseModel_TakesIt_AndMatchesTheTextbook(string backend)
    {
        Backend on = TestBackends.Get(backend);
        Assert.Equal((true, true), Takes(Dense, Data, on));
        Check(Dense, on, Slot.Transition, Slot.ProcessCovariance, Slot.Loadings, Slot.InitialCovariance);
        LinearModel model = Dense.Model();
        double[] means = new double[Data.RowCount * States];
        Assert.Equal(0, Allocated(() => model.LogLikelihood(Data, on)));
        Assert.Equal(0, Allocated(() => model.SmoothStates(Data, means, [], on)));
    }

    /// <summary>
    /// Two eigenvalues this far apart share a coupling of 1, so their eigenvectors are as close. Where rounding makes
    /// them a complex pair, one block holds both, and the basis is as good as any.
    /// </summary>
    [Theory, InlineData(0.1, true), InlineData(1e-2, true), InlineData(1e-4, false), InlineData(1e-6, false)]
    [InlineData(1e-8, null), InlineData(0, null)]
    public void NearADefectiveTransition_TheAnswersStayRight(double distance, bool? taken)
    {
        LinearDefinition model = WithEigenvalues(0.9, 0.9 - distance, coupling: 1);
        Assert.NotEqual(!taken, Takes(model, Data, Backend.Auto).Filter);
        Check(model, Backend.Auto, Slot.Transition);
    }

    /// <summary>A symmetric T has perfect eigenvectors, but its gradient is divided by the distance.</summary>
    [Theory, InlineData(1e-4, true), InlineData(1e-9, false), InlineData(0, false)]
    public void WithCloseEigenvalues_OnlyTheGradientStepsAside(double distance, bool taken)
    {
        // The largest eigenvalue is the first, so these two are second and third, and in different blocks.
        LinearDefinition model = WithEigenvalues(0.7, 0.7 - distance, coupling: 0);
        Assert.Equal(taken, Takes(model, Data, Backend.Auto).Gradient);
        Close.To(
            model.Model().Gradient(Data, new() { Eigenbasis = false }).By.Transition.Entries,
            model.Model().Gradient(Data).By.Transition.Entries,
            1e-9
        );
    }

    [Fact]
    public void StatesInVeryDifferentUnits_EachKeepTheirDigits()
    {
        double[] units = [.. Enumerable.Range(0, States).Select(i => Math.Pow(10, (i % 5 * 4) - 8))];
        Matrix<double> up = Matrix<double>.Build.DenseOfDiagonalArray(units),
            down = up.Inverse();
        var scaled = Dense with
        {
            Transition = up * Dense.Transition.ToMatrix() * down,
            ProcessCovariance = up * Dense.ProcessCovariance.ToMatrix() * up,
            StateIntercept = up * Dense.StateIntercept.ToMatrix(),
            Loadings = Dense.Loadings.ToMatrix() * down,
            Initial = InitialState.Known(
                up * Dense.Initial.Mean.ToMatrix(),
                up * Dense.Initial.Covariance.ToMatrix() * up
            ),
        };
        (double[] means, double[] variances) = new TextbookKalman(Dense, Data).Smooth();
        StateEstimates states = scaled.Model().SmoothStates(Data);
        Close.To(means, [.. states.Means.ToArray().Select((x, k) => x / units[k % States])], 1e-9);
        Close.To(variances, [.. states.Variances.ToArray().Select((v, k) => v / Math.Pow(units[k % States], 2))], 1e-9);
    }

    [Fact]
    public void AVagueStartOfOneState_OrRowsThatSettle_StayInTheGivenBasis()
    {
        double[] variances = [1e10, .. Enumerable.Repeat(1.0, States - 1)];
        var vague = Dense with { Initial = InitialState.Known(Dense.Initial.Mean, ModelMatrix.Diagonal(variances)) };
        Assert.False(Takes(vague, Data, Backend.Auto).Filter);
        Assert.False(Takes(Dense, TextbookKalman.Sample(Dense, 500, 0), Backend.Auto).Filter);
    }

    /// <summary>In a random orthogonal basis, with the other eigenvalues from 0.95 down and well apart.</summary>
    private static LinearDefinition WithEigenvalues(double first, double second, double coupling)
    {
        Matrix<double> basis = Matrices.Random(States, States, 7).QR().Q,
            triangle = Matrix<double>.Build.DenseOfDiagonalArray([
                first,
                second,
                0.95,
                .. Enumerable.Range(0, States - 3).Select(i => 0.6 - (0.05 * i)),
            ]);
        triangle[0, 1] = coupling;
        return Dense with { Transition = basis * triangle * basis.Transpose() };
    }

    private static (bool Filter, bool Gradient) Takes(LinearDefinition definition, LinearData data, Backend backend)
    {
        LinearModel model = definition.Model();
        var settings = new PassSettings(backend);
        using var linear = new LinearSystem(model, data.For(model), settings);
        var outputs = new ReverseOutputs { TransitionGradient = new double[States * States] };
        return (
            ModalPass.TryFilter(linear.Describe(), default, settings) is not null,
            ModalPass.TryReverse(linear.Describe(), outputs, settings) is not null
        );
    }

    private static void Check(LinearDefinition definition, Backend backend, params Slot[] slots)
    {
        LinearModel model = definition.Model();
        var textbook = new TextbookKalman(definition, Data);
        Close.To(textbook.LogLikelihood, model.LogLikelihood(Data, backend), 1e-11);
        (double[] means, double[] variances) = textbook.Smooth();
        StateEstimates states = model.SmoothStates(Data, backend);
        Close.To(means, states.Means.Span, 1e-9);
        Close.To(variances, states.Variances.Span, 1e-9);
        LinearDefinition grad = model.Gradient(Data, backend).By;
        foreach (Slot slot in slots)
        {
            (double[] direction, double slope) = TextbookKalman.Slope(model.Definition, Data, slot);
            Close.To(slope, grad[slot].Entries.Zip(direction, (g, d) => g * d).Sum(), 1e-5, slot.Name());
        }
    }
}
