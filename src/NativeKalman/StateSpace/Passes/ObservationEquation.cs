using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// A model's values, loadings and noise variances as the engine takes them. Loadings are shared between steps where
/// they can be. A shift d + B u that changes by step is taken off the values.
/// </summary>
internal static class ObservationEquation
{
    /// <summary>Whether every value needs a row of loadings and a noise variance of its own.</summary>
    public static bool HasOwnRows(LinearModel model, in RowWindow rows) =>
        rows.IsRagged
        || model.LoadingRows.Varies
        || model.NoiseDiagonal.Varies
        || model.Definition.CoefficientStates is not null;

    /// <summary>Whether the shift is taken off the values, and not left to the engine's offsets.</summary>
    public static bool IsShifted(LinearModel model, in RowWindow rows) =>
        !model.Definition.Regression.IsEmpty
        || (
            !model.Definition.Mean.IsEmpty
            && (model.Definition.Mean.Varies || HasOwnRows(model, rows) || !model.Definition.NoiseCovariance.IsEmpty)
        );

    public static KalmanSystem Describe(in KalmanSystem states, LinearModel model, in RowWindow rows, PassMemory memory)
    {
        ReadOnlyMemory<double> values = ShiftedValues(model, rows, memory);
        return HasOwnRows(model, rows)
            ? states with
            {
                Values = values,
                StepStart = rows.IsRagged ? rows.Starts : memory.Ramp(rows.Count + 1, rows.Width),
                Loadings = OwnLoadings(model, rows, memory),
                Noise = rows.Noise.IsEmpty ? PerValue(model.NoiseDiagonal, rows, memory) : rows.Noise,
            }
            : states with
            {
                Values = values,
                Series = rows.Width,
                Loadings = model.LoadingRows.Entries,
                Noise = model.NoiseDiagonal.Entries,
                Offsets = IsShifted(model, rows) ? default : model.Definition.Mean.Entries,
            };
    }

    /// <summary>Adds sign (d + B u) to a table that is laid out like the values.</summary>
    public static void AddShift(
        LinearModel model,
        in RowWindow rows,
        double sign,
        Span<double> table,
        PassMemory memory
    )
    {
        Span<double> shift = memory.Zeros(rows.Width).Span;
        for (int step = 0; step < rows.Count; step++)
        {
            shift.Clear();
            model.Definition.Mean.At(rows.First + step).CopyTo(shift);
            Blocks.AddProduct(
                model.Definition.Regression.At(rows.First + step),
                rows.RegressorsAt(step, model.RegressorCount),
                shift
            );
            for (int k = rows.Start(step), end = rows.Start(step + 1); k < end; k += shift.Length)
            {
                Blocks.Add(shift, table[k..], sign);
            }
        }
    }

    /// <summary>Adds each value's noise variance to a table that is laid out like the values.</summary>
    public static void AddNoise(LinearModel model, in RowWindow rows, Span<double> table)
    {
        Blocks.Add(rows.Noise.Span, table);
        for (int step = 0; step < rows.Count && rows.Noise.IsEmpty; step++)
        {
            for (int k = rows.Start(step), end = rows.Start(step + 1); k < end; k += rows.Width)
            {
                Blocks.Add(model.NoiseDiagonal.At(rows.First + step), table[k..]);
            }
        }
    }

    public static void AddGradient(LinearModel model, in RowWindow rows, in SystemGradient grad, SlotGradient gradient)
    {
        Blocks.Add(grad.Offsets.Span, gradient[Slot.Mean]);
        bool own = HasOwnRows(model, rows);
        if (!own)
        {
            AddRowGradient(model, rows, grad, 0, 0, gradient);
        }

        bool shifted = IsShifted(model, rows) && !grad.Values.IsEmpty;
        double[] gradShift = new double[rows.Width];
        for (int step = 0; step < rows.Count && (own || shifted); step++)
        {
            Array.Clear(gradShift);
            for (int k = rows.Start(step); k < rows.Start(step + 1); k += rows.Width)
            {
                Blocks.Add(shifted ? grad.Values.Span.Slice(k, rows.Width) : default, gradShift, -1);
                if (own)
                {
                    AddRowGradient(model, rows, grad, k, step, gradient);
                }
            }

            Blocks.Add(gradShift, gradient.At(Slot.Mean, step));
            Blocks.AddOuter(
                gradShift,
                rows.RegressorsAt(step, model.RegressorCount),
                gradient.At(Slot.Regression, step)
            );
        }
    }

    /// <summary>The values as the engine takes them.</summary>
    private static ReadOnlyMemory<double> ShiftedValues(LinearModel model, in RowWindow rows, PassMemory memory)
    {
        if (!IsShifted(model, rows))
        {
            return rows.Values;
        }

        Memory<double> less = memory.Copy(rows.Values.Span);
        AddShift(model, rows, -1, less.Span, memory);
        return less;
    }

    /// <summary>
    /// From the engine's rows, one for each series from <paramref name="first"/> on, to Z and H at a step.
    /// </summary>
    private static void AddRowGradient(
        LinearModel model,
        in RowWindow rows,
        in SystemGradient grad,
        int first,
        int step,
        SlotGradient gradient
    )
    {
        int m = model.StateCount,
            p = rows.Width;
        Span<double> gradLoadings = rows.Loadings.IsEmpty ? gradient.At(Slot.Loadings, step) : default;
        for (int k = 0; k < gradLoadings.Length; k++)
        {
            gradLoadings[k] += grad.Loadings.Span[((first + (k % p)) * m) + (k / p)];
        }

        if (rows.Noise.IsEmpty && !grad.Noise.IsEmpty)
        {
            // A noise covariance is differentiated here only if it is 1 x 1.
            Slot noise = model.Definition.NoiseVariance.IsEmpty ? Slot.NoiseCovariance : Slot.NoiseVariance;
            Blocks.Add(grad.Noise.Span.Slice(first, p), gradient.At(noise, step));
        }
    }

    /// <summary>A row of loadings for each value.</summary>
    public static ReadOnlyMemory<double> OwnLoadings(LinearModel model, in RowWindow rows, PassMemory memory)
    {
        ReadOnlyMemory<double> given = rows.Loadings.IsEmpty
            ? PerValue(model.LoadingRows, rows, memory)
            : rows.Loadings;
        if (model.Definition.CoefficientStates is not { } states)
        {
            return given;
        }

        Memory<double> loadings = memory.Copy(given.Span);
        for (int step = 0; step < rows.Count; step++)
        {
            ReadOnlySpan<double> u = rows.RegressorsAt(step, states.Count);
            for (int j = 0; j < u.Length; j++)
            {
                for (int k = rows.Start(step); k < rows.Start(step + 1) && states[j] is int state; k++)
                {
                    loadings.Span[(k * model.StateCount) + state] += u[j];
                }
            }
        }

        return loadings;
    }

    /// <summary>What a matrix holds for each series, repeated for each value.</summary>
    private static ReadOnlyMemory<double> PerValue(ModelMatrix matrix, in RowWindow rows, PassMemory memory)
    {
        if (!rows.IsRagged)
        {
            return StateEquation.Table(matrix, rows.First, rows.Count, memory);
        }

        Memory<double> table = memory.Zeros((long)rows.Values.Length * matrix.Size);
        for (int step = 0; step < rows.Count; step++)
        {
            for (int k = rows.Start(step); k < rows.Start(step + 1); k++)
            {
                matrix.At(rows.First + step).CopyTo(table.Entry(k, matrix.Size));
            }
        }

        return table;
    }
}
