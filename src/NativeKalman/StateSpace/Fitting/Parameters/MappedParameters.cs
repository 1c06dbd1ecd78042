using NativeKalman.Optimization;
using static System.FormattableString;

namespace NativeKalman.StateSpace;

/// <summary>The parameters of a <see cref="ParameterMap"/>. What each one does is found by calling Build.</summary>
internal sealed class MappedParameters : IParameters
{
    /// <summary>The cube root of the rounding error, which is the best relative step of a central difference.</summary>
    private const double Step = 6e-6;

    /// <summary>Two results of Build that differ by less than this share of their size follow the same law.</summary>
    private const double SameLaw = 1e-6;

    private readonly ParameterMap map;
    private readonly double[] given;
    private readonly LinearDefinition start;

    /// <summary>For each parameter, the entries that it moves at the start.</summary>
    private readonly List<Slope>[] effects;

    public MappedParameters(ParameterMap map)
    {
        ArgumentNullException.ThrowIfNull(map.Start);
        ArgumentNullException.ThrowIfNull(map.Build);
        this.map = map;
        given = [.. map.Start];
        Require.Finite(given, nameof(map.Start));
        Names = [.. map.Names ?? given.Select((_, i) => $"p{i + 1}")];
        Require.Length(Names.Count, given.Length, nameof(map.Names));
        Space = new ParameterSpace(given.Length, Blocks(map.Transforms ?? [ParameterTransform.None(given.Length)]));

        // A start that is no model is an error here, and not a rejected step later.
        start = Checked(map.Build([.. given]));
        Model = new LinearModel(start);
        double[] sizes = Sizes(given);
        effects = [.. All.Select(i => Slopes(start, given, sizes, i))];
        int[] shifts = [.. All.Where(i => Space.BlockOf(i) is null && Moves(i, Slots.IsShift) && IsLinear([i], sizes))];
        Shifts = IsLinear(shifts, sizes) ? shifts : [];
    }

    /// <summary>The model at the given start.</summary>
    public LinearModel Model { get; }

    public IReadOnlyList<string> Names { get; }

    public ParameterSpace Space { get; }

    public int[] Shifts { get; }

    public IEnumerable<MeanCoupling> Couplings =>
        MeanCoupling.Among(
            All.SelectMany(i =>
                    effects[i]
                        .Where(slope => slope.Value == 1 && !start[slope.Slot].Varies)
                        .Select(slope => (EntryOf(slope), i))
                )
                .DistinctBy(owner => owner.Item1)
                .ToDictionary()
        );

    private IEnumerable<int> All => Enumerable.Range(0, given.Length);

    public IEnumerable<double[]> Starts() => [given];

    // A parameter of the variances alone may be a variance, a standard deviation, or the logarithm of either.
    public double[] Rescale(double[] values, double factor)
    {
        double Rescaled(double x, int i)
        {
            Slope main = effects[i].MaxBy(slope => Math.Abs(slope.Value));
            double Entry(double at) =>
                TryBuild(Vectors.With(values, i, at))?[main.Slot].Entries[main.Entry] ?? double.NaN;
            double wanted = Entry(x) * factor * factor;
            double[] laws = [x * factor * factor, x * factor, x + (2 * Math.Log(factor)), x + Math.Log(factor)];
            return laws.FirstOrDefault(at => Math.Abs((Entry(at) / wanted) - 1) < SameLaw, x);
        }

        return [.. values.Select((x, i) => Moves(i, Slots.IsSpread) ? Rescaled(x, i) : x)];
    }

    public double[] Sizes(double[] values) => Array.ConvertAll(values, x => x == 0 ? 1 : Math.Abs(x));

    public LinearDefinition Definition(double[] values) =>
        TryBuild(values) ?? throw new NumericalException("Build gives no valid model for these parameters.");

    public double Evaluate(FitLikelihood likelihood, double[] values, double[] sizes, double[] gradient)
    {
        LinearDefinition definition = Definition(values);
        LinearModel model = likelihood.Model(definition);
        if (map.PullBack is not null)
        {
            LinearGradient all = likelihood.Gradient(model);
            double[] pulled = map.PullBack([.. values], all.By) ?? [];
            Require.Length(pulled.Length, values.Length, "The result of PullBack");
            pulled.CopyTo(gradient, 0);
            return all.LogLikelihood;
        }

        List<Slope>[] slopes = [.. All.Select(i => Slopes(definition, values, sizes, i))];
        var moved = new WantedEntries(model.StateCount, [.. slopes.SelectMany(list => list).Select(EntryOf)]);
        SlotGradient grad = likelihood.Gradient(model, moved);
        for (int i = 0; i < values.Length; i++)
        {
            gradient[i] = slopes[i].Sum(slope => slope.Value * grad[slope.Slot][slope.Entry]);
        }

        return grad.LogLikelihood;
    }

    private static LinearDefinition Checked(LinearDefinition? built) =>
        built ?? throw new ArgumentException("Build returned null; it must return the model's matrices.");

    private List<ParameterBlock> Blocks(IReadOnlyList<ParameterTransform> transforms)
    {
        long covered = transforms.Sum(transform =>
            (long?)transform?.Count
            ?? throw new ArgumentException("Transforms holds a null; use ParameterTransform.None().")
        );
        if (covered != given.Length)
        {
            throw new ArgumentException($"Transforms cover {covered} parameters, but Start has {given.Length}.");
        }

        List<ParameterBlock> blocks = [];
        foreach (ParameterTransform transform in transforms)
        {
            int[] places = [.. Enumerable.Range(blocks.Sum(block => block.Places.Length), transform.Count)];
            blocks.Add(new ParameterBlock(transform, places));

            // A lag polynomial is drawn into its range later.
            foreach (int i in places.Where(_ => transform is not LagTransform))
            {
                if (!transform.TryToPoint([.. places.Select(_ => given[i])], new double[places.Length]))
                {
                    throw new ArgumentException(
                        Invariant($"{Names[i]} starts at {given[i]}, which is outside the range of its transform.")
                    );
                }
            }
        }

        return blocks;
    }

    /// <summary>Null where Build refuses the values, as it does if it makes a model that is not valid.</summary>
    private LinearDefinition? TryBuild(double[] values)
    {
        LinearDefinition? built;
        try
        {
            built = map.Build([.. values]);
        }
        catch (Exception error) when (error is ArgumentException or ArithmeticException)
        {
            return null;
        }

        foreach (Slot slot in Slots.All)
        {
            double[] entries = Checked(built)[slot].Entries;
            if (entries.Length != start[slot].Entries.Length)
            {
                throw new ArgumentException(
                    $"The shape of {slot.Name()} changes with the parameters; Build must keep every shape."
                );
            }

            if (entries != start[slot].Entries && !Vectors.AllFinite(entries))
            {
                return null;
            }
        }

        return built;
    }

    private Entry EntryOf(Slope slope)
    {
        ModelMatrix matrix = Model.Definition[slope.Slot];
        (int column, int row) = Math.DivRem(slope.Entry % matrix.Size, matrix.RowCount);
        return new Entry(slope.Slot, row, column);
    }

    private bool Moves(int i, Func<Slot, bool> only) =>
        effects[i].Count > 0 && effects[i].TrueForAll(slope => only(slope.Slot));

    /// <summary>Whether a long move of some parameters at once changes the model just as their slopes say.</summary>
    private bool IsLinear(int[] moved, double[] sizes)
    {
        const double Far = -100;
        double[] values = [.. given.Select((x, i) => moved.Contains(i) ? x + (Far * sizes[i]) : x)];
        LinearDefinition expected = start.With(slot => start[slot].With([.. start[slot].Entries]));
        foreach (int i in moved)
        {
            effects[i].ForEach(slope => expected[slope.Slot].Entries[slope.Entry] += Far * sizes[i] * slope.Value);
        }

        return TryBuild(values) is { } built
            && Slots
                .All.SelectMany(slot => built[slot].Entries.Zip(expected[slot].Entries))
                .All(pair => Math.Abs(pair.First - pair.Second) <= SameLaw * Math.Abs(pair.Second));
    }

    /// <summary>Central differences, or one-sided ones where the other side is no model.</summary>
    private List<Slope> Slopes(LinearDefinition centre, double[] values, double[] sizes, int i)
    {
        // A positive parameter keeps its sign under a relative step. Any other may pass through zero.
        double x = values[i],
            step = Step * (Space.IsRoot(i) && x > 0 ? x : Math.Max(Math.Abs(x), sizes[i] / 100));
        (double At, LinearDefinition Built) Side(double at) =>
            TryBuild(Vectors.With(values, i, at)) is { } built ? (at, built) : (x, centre);
        (double high, LinearDefinition above) = Side(x + step);
        (double low, LinearDefinition below) = Side(x - step);
        if (high == low)
        {
            throw new NumericalException($"Build gives no valid model on either side of the value of {Names[i]}.");
        }

        List<Slope> slopes = [];
        foreach (Slot slot in Slots.All)
        {
            double[] up = above[slot].Entries,
                down = below[slot].Entries;
            for (int k = 0; k < up.Length && up != down; k++)
            {
                if (up[k] != down[k])
                {
                    slopes.Add(new Slope(slot, k, (up[k] - down[k]) / (high - low)));
                }
            }
        }

        return slopes;
    }

    /// <summary>The derivative of one entry of a matrix with respect to a parameter.</summary>
    private readonly record struct Slope(Slot Slot, int Entry, double Value);
}
