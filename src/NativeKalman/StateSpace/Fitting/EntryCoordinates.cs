namespace NativeKalman.StateSpace;

/// <summary>
/// Coordinates for a model's free entries. A variance is searched by its root, and a block of a covariance that is free
/// throughout by its Cholesky factor, so both stay valid and can reach a boundary. Other entries are searched as they
/// are.
/// </summary>
internal sealed class EntryCoordinates : ICoordinates
{
    private readonly LinearDefinition basis;
    private readonly FreeParameter[] free;
    private readonly HashSet<Slot> slots;

    /// <summary>For each such block, the coordinate of each entry (i, j ≤ i) of its factor.</summary>
    private readonly List<int[][]> factors = [];

    public EntryCoordinates(LinearDefinition definition)
    {
        basis = definition;
        free = FreeEntries.Parse(definition);
        Names = Array.ConvertAll(free, parameter => parameter.Name);
        slots = [.. free.SelectMany(parameter => parameter.Entries.Select(entry => entry.Slot))];
        double[] values = Array.ConvertAll(free, parameter => parameter.Entries[0].In(definition));
        Start = [.. values.Select((value, i) => IsRoot(i) ? Math.Sqrt(value) : value)];
        Scale =
        [
            .. free.Select(
                (parameter, i) =>
                    IsSpread(i) || Start[i] == 0 ? TypicalSize(parameter.Entries[0], IsRoot(i)) : Math.Abs(Start[i])
            ),
        ];
        foreach (Slot slot in slots.Where(slot => slot.IsCovariance()))
        {
            factors.AddRange(FreeBlocks(slot));
        }

        factors.ForEach(block => StartFactor(block, values));
    }

    public IReadOnlyList<string> Names { get; }

    public double[] Start { get; }

    public double[] Scale { get; }

    public bool IsRoot(int coordinate) => Array.Exists(free[coordinate].Entries, entry => entry.IsVariance);

    /// <summary>Whether the coordinate only moves means, so that the log-likelihood is quadratic in it.</summary>
    public bool IsShift(int coordinate) => Array.TrueForAll(free[coordinate].Entries, entry => entry.Slot.IsShift());

    /// <summary>
    /// The power of the data's unit that the coordinate carries. A loading carries it if its state's variance is fixed.
    /// </summary>
    public int UnitPower(int coordinate) =>
        !IsSpread(coordinate)
            ? free[coordinate].Entries[0] is { Slot: Slot.Loadings, Column: int state } && HasFixedShock(state)
                ? 1
                : 0
            : IsRoot(coordinate) || factors.Exists(block => Array.Exists(block, row => row.Contains(coordinate)))
                ? 1
                : 2;

    public double[] Parameters(double[] point)
    {
        double[] values = [.. point.Select((x, i) => IsRoot(i) ? x * x : x)];
        foreach (int[][] block in factors)
        {
            for (int i = 0; i < block.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    values[block[i][j]] = RowProduct(block, point, i, j, j + 1);
                }
            }
        }

        return values;
    }

    public LinearDefinition Definition(ReadOnlySpan<double> point)
    {
        double[] values = Parameters(point.ToArray());
        LinearDefinition result = basis.With(slot =>
            slots.Contains(slot) ? basis[slot].With([.. basis[slot].Entries]) : basis[slot]
        );
        for (int i = 0; i < free.Length; i++)
        {
            foreach (Entry entry in free[i].Entries)
            {
                (int place, int transposed) = Places(entry);
                result[entry.Slot].Entries[place] = result[entry.Slot].Entries[transposed] = values[i];
            }
        }

        return result;
    }

    public double Evaluate(FitLikelihood likelihood, ReadOnlySpan<double> point, Span<double> gradient)
    {
        SlotGradient grad = likelihood.Gradient(likelihood.Model(Definition(point)), slots.Contains);
        double[] gradValue = new double[free.Length];
        for (int i = 0; i < free.Length; i++)
        {
            foreach (Entry entry in free[i].Entries)
            {
                (int place, int transposed) = Places(entry);
                gradValue[i] += grad[entry.Slot][place] + (transposed == place ? 0 : grad[entry.Slot][transposed]);
            }

            gradient[i] = IsRoot(i) ? 2 * point[i] * gradValue[i] : gradValue[i];
        }

        // With C = L L' and G the symmetric derivative by C, that by L is 2 G L.
        foreach (int[][] block in factors)
        {
            for (int i = 0; i < block.Length; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    gradient[block[i][j]] = 0;
                    for (int k = j; k < block.Length; k++)
                    {
                        gradient[block[i][j]] +=
                            (k == i ? 2 : 1) * gradValue[block[Math.Max(i, k)][Math.Min(i, k)]] * point[block[k][j]];
                    }
                }
            }
        }

        return grad.LogLikelihood;
    }

    private static double RowProduct(int[][] block, double[] point, int i, int j, int length) =>
        Enumerable.Range(0, length).Sum(k => point[block[i][k]] * point[block[j][k]]);

    /// <summary>Whether it belongs to a variance or a covariance.</summary>
    private bool IsSpread(int coordinate) =>
        free[coordinate].Entries[0] is var entry && (entry.IsVariance || entry.Slot.IsCovariance());

    private bool HasFixedShock(int state)
    {
        var variance = new Entry(basis.Drift.IsEmpty ? Slot.ProcessCovariance : Slot.Diffusion, state, state);
        return variance.In(basis) > 0 && !Array.Exists(free, parameter => parameter.Entries.Contains(variance));
    }

    private (int Place, int Transposed) Places(Entry entry)
    {
        int rows = basis[entry.Slot].RowCount,
            place = entry.Row + (entry.Column * rows);
        return (place, entry.Slot.IsCovariance() ? entry.Column + (entry.Row * rows) : place);
    }

    /// <summary>A variance's own size, and otherwise that of the largest entry near it.</summary>
    private double TypicalSize(Entry entry, bool root)
    {
        ModelMatrix matrix = basis[entry.Slot];
        double[] candidates = entry.Slot.IsCovariance()
            ? [Math.Sqrt(matrix[entry.Row, entry.Row]) * Math.Sqrt(matrix[entry.Column, entry.Column])]
            : [Enumerable.Range(0, matrix.ColumnCount).Max(column => Math.Abs(matrix[entry.Row, column]))];
        double size = candidates.Append(matrix.Entries.Max(Math.Abs)).Append(1).First(candidate => candidate > 0);
        return root ? Math.Sqrt(size) : size;
    }

    /// <summary>
    /// The sets of variables that are tied to no others, and all of whose entries are parameters of their own.
    /// </summary>
    private IEnumerable<int[][]> FreeBlocks(Slot slot)
    {
        ModelMatrix matrix = basis[slot];
        var owners = free.Index()
            .SelectMany(item => item.Item.Entries.Select(entry => (entry, item.Index)))
            .ToDictionary();
        int Owner(int i, int j) => owners.GetValueOrDefault(new Entry(slot, Math.Max(i, j), Math.Min(i, j)), -1);
        List<int> left = [.. Enumerable.Range(0, matrix.RowCount)];
        while (left.Count > 0)
        {
            List<int> members = [left[0]];
            for (int k = 0; k < members.Count; k++)
            {
                left.RemoveAll(members.Contains);
                members.AddRange(left.FindAll(j => matrix[members[k], j] != 0 || Owner(members[k], j) >= 0));
            }

            members.Sort();
            int[][] block = [.. members.Select((i, row) => members.Take(row + 1).Select(j => Owner(i, j)).ToArray())];
            if (
                block.Length > 1
                && block.SelectMany(row => row).All(owner => owner >= 0 && free[owner].Entries.Length == 1)
            )
            {
                yield return block;
            }
        }
    }

    /// <summary>Cholesky's method, with a column of zeros where the start is singular.</summary>
    private void StartFactor(int[][] block, double[] values)
    {
        for (int i = 0; i < block.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double left = values[block[i][j]] - RowProduct(block, Start, i, j, j),
                    pivot = Start[block[j][j]];
                Start[block[i][j]] =
                    i == j ? (left > 1e-14 * values[block[i][i]] ? Math.Sqrt(left) : 0)
                    : pivot > 0 ? left / pivot
                    : 0;
                Scale[block[i][j]] = Scale[block[i][i]];
            }
        }
    }
}
