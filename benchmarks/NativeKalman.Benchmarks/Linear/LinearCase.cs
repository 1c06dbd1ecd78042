using NativeKalman.Engine;
using NativeKalman.StateSpace;

namespace NativeKalman.Benchmarks.Linear;

/// <summary>A linear model with data drawn from it, and its hot calls into kept buffers.</summary>
internal sealed class LinearCase
{
    private readonly string name;
    private readonly double missing;
    private readonly Slot[] free;
    private readonly StateRoles[] freeStates;
    private readonly double[] signal;
    private readonly double[] signalVariances;

    private LinearCase(string name, LinearDefinition definition, int rows, double missing, Slot[] free)
    {
        (this.name, this.missing, this.free) = (name, missing, free);
        Model = new LinearModel(definition);
        freeStates = SlotGradient.RolesOf(
            Model.StateCount,
            from slot in free
            from row in Enumerable.Range(0, definition[slot].RowCount)
            from column in Enumerable.Range(0, definition[slot].ColumnCount)
            where definition[slot][row, column] is not (0 or 1)
            select (slot, row, column)
        );
        Random random = RandomSource.Create(rows);
        double[] values = Model.Simulate(Timeline.Regular(rows)).Values.ToArray();
        Data = new TimeSeries(
            Array.ConvertAll(values, value => random.NextDouble() < missing ? double.NaN : value),
            Model.SeriesCount
        );
        (Means, Variances) = (new double[rows * Model.StateCount], new double[rows * Model.StateCount]);
        (signal, signalVariances) = (new double[values.Length], new double[values.Length]);
    }

    public LinearModel Model { get; }

    public TimeSeries Data { get; }

    public double[] Means { get; }

    public double[] Variances { get; }

    /// <summary>Whether it is an ARMA process, which R's own likelihood can score.</summary>
    public bool IsArma => name == "SARMA";

    /// <summary>The nine standard cases, or those whose numbers, from 1, are among the arguments.</summary>
    public static IEnumerable<LinearCase> Standard(string[] arguments)
    {
        Slot[] variances = [Slot.ProcessCovariance, Slot.NoiseVariance],
            arma = [Slot.Transition, .. variances],
            all = [Slot.Loadings, Slot.NoiseCovariance, .. arma];
        Func<LinearCase>[] cases =
        [
            () => new("Tracker", LinearModels.Tracker(), 5000, 0.1, variances),
            () => new("Structural", LinearModels.Structural(12), 144, 0, variances),
            () => new("Structural", LinearModels.Structural(52), 520, 0.05, variances),
            () => new("Structural", LinearModels.Structural(168), 840, 0.05, variances),
            () => new("SARMA", LinearModels.Sarma(12), 144, 0, arma),
            () => new("SARMA", LinearModels.Sarma(52), 520, 0.05, arma),
            () => new("Correlated noise", LinearModels.Correlated(5, 50), 500, 0.1, all),
            () => new("Dense", LinearModels.Dense(64, 8), 1000, 0.1, all),
            () => new("Dense", LinearModels.Dense(256, 64), 100, 0.1, all),
        ];
        bool every = !arguments.Any(argument => int.TryParse(argument, out _));
        return cases.Where((_, i) => every || arguments.Contains($"{i + 1}")).Select(make => make());
    }

    public bool IsFree(Slot slot) => free.Contains(slot);

    public double LogLikelihood(Backend backend) => Model.LogLikelihood(Data, backend);

    /// <summary>With the checks, the stationary start and whatever else a model works out once.</summary>
    public double LogLikelihoodOfNewModel(Backend backend) =>
        new LinearModel(Model.Definition).LogLikelihood(Data, backend);

    public void SmoothStates(Backend backend) => Model.SmoothStates(Data, Means, Variances, backend);

    public void Smooth(Backend backend) => Model.Smooth(Data, signal, signalVariances, backend);

    /// <summary>
    /// The gradient as a fit takes it: by the free entries, here those of the free matrices that are not 0 or 1.
    /// </summary>
    public SlotGradient Gradient(Backend backend) =>
        Sequences.Gradient(Model, [Data], IsFree, backend, null, default, freeStates);

    public override string ToString() =>
        $"{name}, {Model.StateCount} × {Model.SeriesCount} × {Data.RowCount:N0}"
        + (missing > 0 ? $", {100 * missing:0}%" : "");
}
