using System.CommandLine;

namespace NativeKalman.Cli.Kinds;

/// <summary>The options of smooth, forecast and simulate that several kinds share.</summary>
internal static class ModelOptions
{
    public static Option<bool> States { get; } = Opt.Flag("--states", "Give the hidden states in place of the signal.");

    public static Option<bool> WithNoise { get; } =
        Opt.Flag("--with-noise", "Include the measurement noise in the standard deviations.");

    public static FileOption At { get; } =
        FileOption.Input("--at", "POINTS", "A table of the times to work at; for a field, of the places or of both.");

    public static FileOption Sites { get; } =
        FileOption.Input("--sites", "FILE", "The sites to simulate: id,x,y or id,lon,lat.");

    public static FileOption Regressors { get; } =
        FileOption.Input(
            "--regressors",
            "FILE",
            "A table of a model's regressors or inputs, with a row for each step to give."
        );

    public static Option<int?> Steps { get; } = Opt.Integer("--steps", "N", "How many times to give.");

    public static Option<double?> Gap { get; } =
        Opt.Number("--gap", "T", "The time between rows (default: 1).", NumberRange.Positive);

    // As many as the rows of the largest table that is read.
    private const int MostSteps = 50_000_000;

    public static int RequiredSteps(this Invocation call) =>
        call.Get(Steps) switch
        {
            null => throw new UsageException("--steps is missing; say how many times to give."),
            > MostSteps => throw new UsageException($"--steps is more than the limit of {MostSteps} rows."),
            int steps => steps,
        };

    /// <summary>
    /// Refuses --steps before any memory is taken, if a result with so many values a step could not be held.
    /// </summary>
    public static void RequireRoom(this Invocation call, int valuesPerStep)
    {
        // Upper estimates: a time with its label and its copies, and a value with its variance, its place and their
        // copies.
        const double StepBytes = 200,
            ValueBytes = 60,
            Gigabyte = 1e9;
        double steps = call.RequiredSteps(),
            needed = steps * (StepBytes + (ValueBytes * valuesPerStep));

        // The other half is for the data and the engine.
        double room = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2.0;
        string size = $"{Format.Count((long)steps, "step")} of {Format.Count(valuesPerStep, "value")}";
        if (needed > room)
        {
            throw new InsufficientMemoryException(
                $"{size} may take {Format.Number(needed / Gigabyte, 3)} GB, which is more than half of the memory "
                    + $"here; --steps can be at most {(long)(steps * room / needed)}."
            );
        }
    }

    /// <summary>--steps times from 0, --gap apart.</summary>
    public static Timeline SimulationTimes(this Invocation call)
    {
        double gap = call.Get(Gap) ?? 1;
        return new Timeline([.. Enumerable.Range(0, call.RequiredSteps()).Select(step => step * gap)]);
    }
}
