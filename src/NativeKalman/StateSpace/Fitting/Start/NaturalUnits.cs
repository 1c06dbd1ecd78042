namespace NativeKalman.StateSpace;

/// <summary>A typical size, and the power of the values' unit that it carries.</summary>
internal readonly record struct Unit(double Size, int Power)
{
    public static Unit One => new(1, 0);

    public static Unit operator *(Unit left, Unit right) => new(left.Size * right.Size, left.Power + right.Power);

    public static Unit operator /(Unit left, Unit right) => new(left.Size / right.Size, left.Power - right.Power);
}

/// <summary>
/// The unit of each entry of a model, by dimensional analysis. A series is measured in its typical change from one
/// value to the next, and time in its median gap. A state takes its unit from the fixed entries that tie it to a
/// series, or else from its shock.
/// </summary>
internal sealed class NaturalUnits
{
    private readonly FreePattern pattern;
    private readonly Unit time;
    private readonly Unit[] series;
    private readonly Unit?[] states;

    public NaturalUnits(FreePattern pattern, FitLikelihood likelihood)
    {
        this.pattern = pattern;
        RowWindow[] data = Array.ConvertAll(likelihood.Data, sequence => sequence.For(Model));
        time = new(Model.IsContinuous ? likelihood.Longest.Timeline.MedianGap : 1, 0);
        series = [.. Enumerable.Range(0, Model.SeriesCount).Select(i => new Unit(TypicalChange(data, i), 1))];
        states = new Unit?[Model.StateCount];
        Assign(state => FromLoadings(state, data));
        Assign(state => FromShock(pattern.Fixed(new Entry(Model.ShockSlot, state, state))));
        Assign(state => FromShock(Model.Shocks[state, state]));
    }

    private LinearModel Model => pattern.Model;

    private IEnumerable<int> States => Enumerable.Range(0, Model.StateCount);

    /// <summary>Means and coefficients have the unit 1, since they are solved for.</summary>
    public Unit Of(Entry entry)
    {
        Unit State(int i) => states[i] ?? Unit.One;
        (int i, int j) = (entry.Row, entry.Column);
        Unit unit = entry.Slot switch
        {
            Slot.Transition or Slot.Drift => State(i) / State(j) / time,
            Slot.ProcessCovariance or Slot.Diffusion => State(i) * State(j) / time,
            Slot.InitialCovariance => State(i) * State(j),
            Slot.Loadings => series[i] / State(j),
            Slot.NoiseVariance => series[i] * series[i],
            Slot.NoiseCovariance => series[i] * series[j],
            _ => Unit.One,
        };
        return double.IsNormal(unit.Size) ? unit : unit with { Size = 1 };
    }

    private static IEnumerable<double> Column(ReadOnlyMemory<double> table, int width, int column) =>
        Enumerable.Range(0, table.Length / width).Select(row => table.Span[(row * width) + column]);

    private static double RootMeanSquare(IEnumerable<double> values) =>
        Math.Sqrt(values.DefaultIfEmpty().Average(value => value * value));

    private static double TypicalChange(RowWindow[] data, int series)
    {
        double[] values = [.. data.SelectMany(rows => Column(rows.Values, rows.Width, series)).Where(double.IsFinite)];
        double change = RootMeanSquare(values.Zip(values.Skip(1), (before, after) => after - before));
        return change > 0 ? change
            : values is [not 0 and double constant, ..] ? Math.Abs(constant)
            : 1;
    }

    private Unit? FromShock(double variance) => variance > 0 ? new Unit(Math.Sqrt(variance * time.Size), 0) : null;

    /// <summary>The least change of the state that moves some series by its own unit.</summary>
    private Unit? FromLoadings(int state, RowWindow[] data)
    {
        ModelMatrix loadings = Model.Definition.Loadings;
        IEnumerable<int> regressors = Enumerable
            .Range(0, Model.RegressorCount)
            .Where(j => Model.Definition.CoefficientStates?[j] == state);
        double fromData =
            RootMeanSquare(data.SelectMany(rows => Column(rows.Loadings, Model.StateCount, state)))
            + regressors.Sum(j =>
                RootMeanSquare(data.SelectMany(rows => Column(rows.Regressors, Model.RegressorCount, j)))
            );
        double Fixed(int i) =>
            pattern.Owner(new Entry(Slot.Loadings, i, state)) >= 0 || !data[0].Loadings.IsEmpty
                ? 0
                : RootMeanSquare(Column(loadings.Entries, loadings.Size, i + (state * loadings.RowCount)));
        double size = series.Select((unit, i) => unit.Size / (Fixed(i) + fromData)).Min();
        return double.IsFinite(size) ? new Unit(size, 1) : null;
    }

    /// <summary>Gives states without a unit their own, and passes the units on through the fixed dynamics.</summary>
    private void Assign(Func<int, Unit?> own)
    {
        var reached = new Queue<int>();
        void Give(int state, Unit? unit)
        {
            if (unit is { Size: double size } && double.IsNormal(size))
            {
                states[state] = unit;
                reached.Enqueue(state);
            }
        }

        Unit Effect(int i, int j) => new(Math.Abs(pattern.Fixed(new Entry(Model.DynamicsSlot, i, j))) * time.Size, 0);
        IEnumerable<int> open = States.Where(state => states[state] is null);
        foreach (int state in open)
        {
            Give(state, own(state));
        }

        while (reached.TryDequeue(out int known))
        {
            foreach (int state in open)
            {
                Unit driving = Effect(known, state);
                Give(state, driving.Size > 0 ? states[known] / driving : states[known] * Effect(state, known));
            }
        }
    }
}
