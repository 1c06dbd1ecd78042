using System.Collections.ObjectModel;
using static System.FormattableString;

namespace NativeKalman.StateSpace;

/// <summary>Checks a definition, and completes it with names, exact shapes and exactly symmetric covariances.</summary>
internal static class DefinitionCheck
{
    public static LinearDefinition Complete(LinearDefinition given)
    {
        ArgumentNullException.ThrowIfNull(given, "definition");
        ArgumentNullException.ThrowIfNull(given.Initial, "initial");
        Slot dynamics = OneOf(given, Slot.Transition, Slot.Drift);
        Slot shocks = OneOf(given, Slot.ProcessCovariance, Slot.Diffusion);
        if (dynamics == Slot.Drift != (shocks == Slot.Diffusion))
        {
            throw new ArgumentException("transition goes with processCovariance, and drift with diffusion.");
        }

        OneOf(given, Slot.NoiseVariance, Slot.NoiseCovariance);
        ModelMatrix loadings = given[Slot.Loadings];
        if (loadings.IsEmpty)
        {
            throw new ArgumentException("loadings is empty; a model needs at least one series.");
        }

        int m = given[dynamics].RowCount;
        bool isOneRow =
            loadings.ColumnCount == 1 && loadings.RowCount == m && given.SeriesNames is null or { Count: 1 };
        int p = isOneRow ? 1 : loadings.RowCount;
        if (given.SeriesNames?.Count is int named && named != p)
        {
            throw new ArgumentException(
                $"series has {named} names, but loadings is {loadings}; it needs a row for each series."
            );
        }

        int k = given.RegressorNames?.Count
            ?? given.CoefficientStates?.Count
            ?? Math.Max(Columns(given[Slot.Regression], p), Columns(given[Slot.StateRegression], m));
        if (given.Initial.Starts.Count > 0)
        {
            Require.Length(given.Initial.Starts.Count, m, "initial");
        }

        IReadOnlyList<string> series = Require.Names(given.SeriesNames, p);
        bool unused =
            given[Slot.Regression].IsEmpty && given[Slot.StateRegression].IsEmpty && given.CoefficientStates is null;
        LinearDefinition shaped = given.With(slot =>
            slot == Slot.Regression && unused && k > 0
                ? ModelMatrix.Zeros(p, k)
                : Checked(slot, given[slot], slot.Shape(m, p, k))
        );
        return shaped with
        {
            SeriesNames = series,
            RegressorNames = RegressorNames(given.RegressorNames, k, series),
            CoefficientStates = CoefficientStates(given.CoefficientStates, m, k),
            Free = given.Free?.ToArray().AsReadOnly(),
        };
    }

    private static Slot OneOf(LinearDefinition given, Slot first, Slot second) =>
        given[first].IsEmpty != given[second].IsEmpty
            ? given[first].IsEmpty
                ? second
                : first
            : throw new ArgumentException(
                given[first].IsEmpty
                    ? $"{first.Name()} is missing; give it or {second.Name()}."
                    : $"There are both {first.Name()} and {second.Name()}; give only one."
            );

    private static int Columns(ModelMatrix matrix, int rows) => rows == 1 ? matrix.Size : matrix.ColumnCount;

    private static ModelMatrix Checked(Slot slot, ModelMatrix matrix, (int Rows, int Columns) shape)
    {
        if (matrix.IsEmpty)
        {
            return ModelMatrix.Empty;
        }

        bool fits =
            (matrix.RowCount, matrix.ColumnCount) == shape
            || (shape.Rows == 1 && (matrix.ColumnCount, matrix.RowCount) == shape);
        if (!fits)
        {
            throw new ArgumentException(
                slot.IsVector() && matrix.ColumnCount == 1
                    ? $"{slot.Name()} has {matrix.RowCount} entries; it must have {shape.Rows}."
                    : $"{slot.Name()} is {matrix.RowCount} x {matrix.ColumnCount}; "
                        + $"it must be {shape.Rows} x {shape.Columns}."
            );
        }

        if (matrix.Varies && slot is Slot.InitialMean or Slot.InitialCovariance)
        {
            throw new ArgumentException($"{slot.Name()} describes the first row alone, so it cannot vary by step.");
        }

        var result = new ModelMatrix(
            shape.Rows,
            shape.Columns,
            slot.IsCovariance() ? [.. matrix.Entries] : matrix.Entries,
            matrix.Steps
        );
        for (int step = 0; step < (matrix.Steps ?? 1); step++)
        {
            CheckEntries(slot, result, step);
        }

        return result;
    }

    private static void CheckEntries(Slot slot, ModelMatrix matrix, int step)
    {
        Span<double> entries = matrix.Entries.AsSpan(matrix.Offset(step), matrix.Size);
        string Name() => matrix.Varies ? $"{slot.Name()}[{step}]" : slot.Name();
        for (int i = 0; i < entries.Length; i++)
        {
            if (!double.IsFinite(entries[i]) || (slot == Slot.NoiseVariance && entries[i] < 0))
            {
                string place = slot.IsVector() ? $"[{i}]" : $"[{i % matrix.RowCount}][{i / matrix.RowCount}]";
                string rule = double.IsFinite(entries[i])
                    ? "a variance cannot be negative"
                    : "it must be a finite number";
                throw new ArgumentException(Invariant($"{Name()}{place} is {entries[i]}; {rule}."));
            }
        }

        if (slot.IsCovariance())
        {
            CovarianceCheck.Symmetrize(entries, matrix.RowCount, Name());
            CovarianceCheck.RequireSemidefinite(entries, matrix.RowCount, Name());
        }
    }

    private static ReadOnlyCollection<string> RegressorNames(
        IReadOnlyList<string>? given,
        int k,
        IReadOnlyList<string> series
    )
    {
        string[] names = [.. given ?? Enumerable.Range(1, k).Select(number => $"u{number}")];
        HashSet<string> seen = k > 0 ? [.. series] : [];
        int i = Array.FindIndex(names, name => name is null || !seen.Add(name));
        return i < 0
            ? names.AsReadOnly()
            : throw new ArgumentException(
                $"regressors[{i}] is '{names[i]}'; each regressor needs a name that no series or other regressor has."
            );
    }

    private static ReadOnlyCollection<int?>? CoefficientStates(IReadOnlyList<int?>? given, int m, int k)
    {
        int?[] states = [.. given ?? new int?[k]];
        Require.Length(states.Length, k, "coefficientStates");
        int i = Array.FindIndex(states, state => state < 0 || state >= m);
        return i >= 0
                ? throw new ArgumentException($"coefficientStates[{i}] is {states[i]}; the states are 0 to {m - 1}.")
            : given is null ? null
            : states.AsReadOnly();
    }
}
