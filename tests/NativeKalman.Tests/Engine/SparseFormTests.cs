using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Engine;
using NativeKalman.StateSpace;

namespace NativeKalman.Tests.Engine;

/// <summary>
/// Everyday models at sizes beyond the property tests. Their answers must be those of dense conditioning, and come in
/// a memory budget that only the sparse form's history fits.
/// </summary>
public class SparseFormTests
{
    private const int Period = 24;

    private static readonly Lazy<(LinearModel Model, TimeSeries Data, DenseOracle Oracle)[]> Samples = new(() =>
        [
            .. new[] { Structural(), Arima() }.Select(definition =>
            {
                var model = new LinearModel(definition);
                TimeSeries data = Draw(model, 3 * Period, missing: 0.1);
                using var system = new LinearSystem(model, ((LinearData)data).For(model), new(Backend.Managed));
                return (model, data, new DenseOracle(system.Describe(), default(StateSums)));
            }),
        ]
    );

    public static TheoryData<string> Backends => TestBackends.All;

    [Theory, MemberData(nameof(Backends))]
    public void SeasonalModels_MatchDenseConditioning(string backend)
    {
        var options = new EngineOptions
        {
            Backend = TestBackends.Get(backend),
            MemoryBudget = backend == "managed" ? null : 100_000,
        };
        foreach ((LinearModel model, TimeSeries data, DenseOracle oracle) in Samples.Value)
        {
            foreach (
                EngineOptions form in new[]
                {
                    options,
                    new() { Backend = options.Backend, SquareRoot = true },
                }
            )
            {
                Close.To(oracle.LogLikelihood, model.LogLikelihood(data, form), 1e-9);
                StateEstimates states = model.SmoothStates(data, form);
                Close.To(oracle.Smoothed.Mean, states.Means.Span, 1e-8, "means");
                Close.To(oracle.Smoothed.Variance, states.Variances.Span, 1e-8, "variances");
                double[] means = new double[data.RowCount],
                    variances = new double[data.RowCount];
                model.Smooth(data, means, variances, form);
                Close.To(oracle.Smoothed.SignalMean, means, 1e-8, "signal means");
                Close.To(oracle.Smoothed.SignalVariance, variances, 1e-8, "signal variances");
                Close.To(
                    oracle.Filtered.Variance,
                    model.Filter(data, form).Filtered.Variances.Span,
                    1e-8,
                    "filtered variances"
                );
            }
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void FreeEntries_HaveTheSlopesOfTheLikelihood(string backend)
    {
        EngineOptions options = TestBackends.Get(backend);
        (Slot Slot, int Row, int Column)[] free =
        [
            (Slot.Transition, 1, 1),
            (Slot.ProcessCovariance, 0, 0),
            (Slot.Loadings, 0, 2),
        ];
        (LinearModel model, TimeSeries data, _) = Samples.Value[0];
        StateRoles[] roles = SlotGradient.RolesOf(model.StateCount, free);
        foreach (EngineOptions form in new[] { options, options with { SquareRoot = true } })
        {
            SlotGradient gradient = Sequences.Gradient(model, [data], _ => true, form, null, default, roles);
            foreach ((Slot slot, int row, int column) in free)
            {
                int place = row + (column * model.Definition[slot].RowCount);
                double At(double step)
                {
                    double[] entries = [.. model.Definition[slot].Entries];
                    entries[place] += step;
                    ModelMatrix moved = model.Definition[slot].With(entries);
                    return new LinearModel(
                        model.Definition.With(own => own == slot ? moved : model.Definition[own])
                    ).LogLikelihood(data, options);
                }

                Close.To((At(1e-6) - At(-1e-6)) / 2e-6, gradient[slot][place], 1e-5, $"The derivative by {slot}");
            }
        }
    }

    /// <summary>Both P and N settle between the gaps, and the scalar form knows no steady state.</summary>
    [Theory, MemberData(nameof(Backends))]
    public void TheSteadyState_ChangesNoResult(string backend)
    {
        double[] coefficients = [0.5, .. new double[10], 0.2];
        LinearModel model = (Part.Autoregression(coefficients, 1, [0.4]) + Part.Noise(0.3)).ToModel();
        double[] values = Draw(model, 1500, missing: 0).Values.ToArray();
        values[700] = values[1100] = double.NaN;
        var data = new TimeSeries(values, 1);
        EngineOptions options = TestBackends.Get(backend),
            plain = options with { Form = UpdateForm.Scalar };
        Close.To(
            model.Filter(data, plain).Filtered.Variances.Span,
            model.Filter(data, options).Filtered.Variances.Span,
            1e-11
        );
        (StateEstimates expected, StateEstimates actual) = (
            model.SmoothStates(data, plain),
            model.SmoothStates(data, options)
        );
        Close.To(expected.Means.Span, actual.Means.Span, 1e-11);
        Close.To(expected.Variances.Span, actual.Variances.Span, 1e-11);
        (LinearGradient all, LinearGradient steady) = (model.Gradient(data, plain), model.Gradient(data, options));
        Assert.All(Slots.All, slot => Close.To(all.By[slot].Entries, steady.By[slot].Entries, 1e-9, $"{slot}"));
    }

    private static TimeSeries Draw(LinearModel model, int rows, double missing)
    {
        Random random = RandomSource.Create(1);
        double[] values = model.Simulate(Timeline.Regular(rows)).Values.ToArray();
        return new TimeSeries(Array.ConvertAll(values, value => random.NextDouble() < missing ? double.NaN : value), 1);
    }

    private static LinearDefinition Structural() =>
        (Part.Trend(0.1, 0.001) + Part.Seasonal(Period, 0.01) + Part.Noise()).ToModel().Definition;

    /// <summary>The airline model in Harvey's form, with its differences as diffuse states and no noise.</summary>
    private static LinearDefinition Arima()
    {
        const int Lags = (Period / 2) + 1,
            M = (2 * Lags) + 1;
        double[] z = new double[M],
            shock = new double[M];
        (z[0], z[Lags - 2], z[Lags - 1], z[Lags]) = (1, 1, -1, 1);
        (shock[Lags], shock[Lags + 1], shock[M - 2], shock[M - 1]) = (1, -0.4, -0.6, 0.24);
        return new()
        {
            Transition = DenseMatrix.Create(M, M, (i, j) => i == 0 ? z[j]
                : j == (i < Lags ? i - 1 : i + 1) ? 1
                : 0),
            ProcessCovariance = DenseMatrix.Create(M, M, (i, j) => shock[i] * shock[j]),
            Loadings = DenseMatrix.Create(1, M, (_, j) => z[j]),
            NoiseVariance = 0,
            Initial = InitialState.Mixed([
                .. Enumerable.Range(0, M).Select(i => i < Lags ? StateStart.Diffuse : StateStart.Stationary),
            ]),
        };
    }
}
