using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// The step of a stream whose matrices are constant. It is described to the engine once, or once for each run of equal
/// gaps, and a row then brings only its values and regressors.
/// </summary>
internal sealed class RepeatedStep(LinearModel model, NoiseRoute route, PassSettings settings)
{
    private readonly ResidentPass pass = new(settings);
    private readonly double[] values = new double[model.SeriesCount];
    private readonly double[] regressors = new double[model.RegressorCount];
    private readonly bool rewritesRows = model.RegressorCount > 0 || !model.Definition.Mean.IsEmpty;
    private double describedGap = double.NaN;

    /// <summary>Its values only give the shape.</summary>
    private RowWindow Row =>
        new()
        {
            First = 1,
            Count = 1,
            Width = values.Length,
            Values = values,
            Regressors = regressors,
        };

    /// <summary>Null if a row changes more than the values, the loadings and the intercepts.</summary>
    public static RepeatedStep? For(LinearModel model, NoiseRoute route, in PassSettings settings)
    {
        bool driven = !model.Definition.StateRegression.IsEmpty;
        bool repeats =
            route == NoiseRoute.Independent
                ? !(driven && model.IsContinuous)
                : route == NoiseRoute.AsStates && !driven && model.Definition.CoefficientStates is null;
        return repeats && model.MaxSteps is null && settings.Form != UpdateForm.SquareRoot
            ? new RepeatedStep(model, route, settings)
            : null;
    }

    /// <summary>
    /// The least variance that one step's shocks and noise leave a value, given the other values of its row: the
    /// smallest pivot of Z Q Z' + H. Zero if that is not constant or is close to singular, or if no value is exact.
    /// </summary>
    public static double Renewal(LinearModel model, NoiseRoute route, IKernels kernels)
    {
        bool exact = route == NoiseRoute.AsStates || model.NoiseDiagonal.Entries.Contains(0);
        if (
            !exact
            || model.IsContinuous
            || model.MaxSteps is not null
            || model.Definition.CoefficientStates is not null
        )
        {
            return 0;
        }

        (int m, int p) = (model.StateCount, model.SeriesCount);
        double[] z = model.LoadingRows.Entries,
            product = new double[m * p],
            sum = model.HasCorrelatedNoise
                ? [.. model.Definition.NoiseCovariance.Entries]
                : ModelMatrix.Diagonal(model.NoiseDiagonal.Entries).Entries;
        kernels.Multiply(false, false, m, p, m, 1, model.Shocks.Entries, m, z, m, 0, product, m);
        kernels.Multiply(true, false, p, p, m, 1, z, m, product, m, 1, sum, p);
        var factor = new NoiseFactor(sum, new double[p]);
        return factor.TryFactor(kernels) ? factor.Variances.ToArray().Min() : 0;
    }

    /// <summary>Must be called when anything else changes the state.</summary>
    public void Forget() => pass.Forget();

    /// <summary>As <see cref="ResidentPass.TryAdvance"/>, for a row that has been checked.</summary>
    public double TryAdvance(
        ReadOnlySpan<double> row,
        double gap,
        ReadOnlySpan<double> inputs,
        Span<double> state,
        Span<double> residuals,
        long earlierRows
    )
    {
        if (gap != describedGap)
        {
            Describe(gap);
        }

        if (rewritesRows)
        {
            Rewrite(row, inputs);
        }
        else
        {
            row.CopyTo(pass.Values);
        }

        return pass.TryAdvance(state, residuals, earlierRows);
    }

    private void Describe(double gap)
    {
        using var memory = PassMemory.Rent();
        using var described = new LinearSystem(model, Row with { Gaps = memory.Copy([gap]) }, settings, route);
        pass.Prepare(described.Describe());
        describedGap = gap;
    }

    private void Rewrite(ReadOnlySpan<double> row, ReadOnlySpan<double> inputs)
    {
        using var memory = PassMemory.Rent();
        inputs.CopyTo(regressors);
        row.CopyTo(pass.Values);
        RowWindow window = Row;
        if (ObservationEquation.IsShifted(model, window))
        {
            ObservationEquation.AddShift(model, window, -1, pass.Values, memory);
        }

        if (model.Definition.CoefficientStates is not null)
        {
            ObservationEquation.OwnLoadings(model, window, memory).Span.CopyTo(pass.Loadings);
        }

        if (!model.Definition.StateRegression.IsEmpty)
        {
            StateEquation.Intercepts(model, window, 1, memory).Span.CopyTo(pass.Intercepts);
        }
    }
}
