using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// A model's start and state equation as the engine's table: one entry, or one for each step. In continuous time the
/// entries hold A, Σ and the intercept's rate, for <see cref="Discretization"/> to go on from.
/// </summary>
internal static class StateEquation
{
    public static bool Varies(LinearModel model) =>
        model.Dynamics.Varies
        || model.Shocks.Varies
        || model.Definition.StateIntercept.Varies
        || !model.Definition.StateRegression.IsEmpty;

    /// <summary>A system that has no values yet.</summary>
    public static KalmanSystem Describe(LinearModel model, in RowWindow rows, PassMemory memory)
    {
        int entries = Varies(model) ? Math.Max(1, rows.Count) : 1;
        return new KalmanSystem
        {
            States = model.StateCount,
            Steps = rows.Count,
            Block = model.StateCount,
            Dynamics = Varies(model) ? null : model.Dynamics.Entries,
            Transitions = Table(model.Dynamics, rows.First, entries, memory),
            ProcessCovariances = Table(model.Shocks, rows.First, entries, memory),
            StateIntercepts = Intercepts(model, rows, entries, memory),
            TransitionIndex = entries > 1 ? memory.Ramp(entries) : default,
            Values = default,
            Loadings = default,
            Noise = default,
            InitialMean = model.Start.Mean,
            InitialCovariance = model.Start.Covariance,
            InitialFactor = model.Start.Factor,
            Diffuse = model.Start.Diffuse,
        };
    }

    public static void AddGradient(LinearModel model, in RowWindow rows, in SystemGradient grad, SlotGradient gradient)
    {
        int m = model.StateCount,
            entries = Varies(model) ? rows.Count : 1;
        for (int step = 0; step < entries; step++)
        {
            Blocks.Add(grad.Transitions.Entry(step, m * m), gradient.At(model.DynamicsSlot, step));
            Blocks.Add(grad.ProcessCovariances.Entry(step, m * m), gradient.At(model.ShockSlot, step));
            Span<double> gradIntercept = grad.StateIntercepts.Entry(step, m);
            Blocks.Add(gradIntercept, gradient.At(Slot.StateIntercept, step));
            if (gradient.Wants(Slot.StateRegression))
            {
                Blocks.AddOuter(
                    gradIntercept,
                    rows.RegressorsAt(step, model.RegressorCount),
                    gradient.At(Slot.StateRegression, step)
                );
            }
        }
    }

    /// <summary>A matrix's values at consecutive steps, one after another.</summary>
    public static ReadOnlyMemory<double> Table(ModelMatrix matrix, int first, int entries, PassMemory memory)
    {
        if (matrix.Varies || entries == 1)
        {
            return matrix.Entries.AsMemory(matrix.Offset(first), entries * matrix.Size);
        }

        Memory<double> table = memory.Zeros((long)entries * matrix.Size);
        for (int entry = 0; entry < entries; entry++)
        {
            matrix.Entries.CopyTo(table.Entry(entry, matrix.Size));
        }

        return table;
    }

    /// <summary>c + C u for each entry.</summary>
    public static ReadOnlyMemory<double> Intercepts(
        LinearModel model,
        in RowWindow rows,
        int entries,
        PassMemory memory
    )
    {
        (ModelMatrix intercept, ModelMatrix regression) = (
            model.Definition.StateIntercept,
            model.Definition.StateRegression
        );
        if (regression.IsEmpty)
        {
            return Table(intercept, rows.First, entries, memory);
        }

        Memory<double> table = memory.Zeros((long)entries * model.StateCount);
        for (int step = 0; step < rows.Count; step++)
        {
            Span<double> c = table.Entry(step, model.StateCount);
            intercept.At(rows.First + step).CopyTo(c);
            Blocks.AddProduct(regression.At(rows.First + step), rows.RegressorsAt(step, model.RegressorCount), c);
        }

        return table;
    }
}
