using System.CommandLine;
using NativeKalman.Factorization;

namespace NativeKalman.Cli.Kinds;

/// <summary>The options of fit psmf, some of which impute and changepoints share.</summary>
internal static class PsmfOptions
{
    public static Option<int?> Rank { get; } =
        Opt.Integer("--rank", "R", "The number of shared factors (default: chosen from the data).");

    public static Option<int?> Passes { get; } =
        Opt.Integer("--passes", "N", "How often PSMF goes through the data (default: 2).");

    public static FileOption Start { get; } =
        FileOption.Input("--start", "MODEL", "A psmf model to start from; the data are then taken in its units.");

    public static Option<bool> Filtered { get; } =
        Opt.Flag("--filtered", "For psmf models: use only each row and the earlier ones for its coefficients.");

    private static Option<bool> Robust { get; } =
        Opt.Flag("--robust", "Run rPSMF, which also learns the size of the noise.");

    private static Option<string?> Dynamics { get; } =
        Opt.Choice(
            "--dynamics",
            "How the coefficients move (default: random-walk).",
            "random-walk",
            "linear",
            "cosine",
            "harmonic",
            "matern32"
        );

    private static Option<double?> LengthScale { get; } =
        Opt.Number(
            "--length-scale",
            "ROWS",
            "How slowly matern32 coefficients move (default: from the data).",
            NumberRange.Positive
        );

    private static Option<string?> Learn { get; } =
        Opt.Choice(
            "--learn",
            "Move the dynamics' parameters between passes (default), after each row, or never.",
            "iterative",
            "recursive",
            "none"
        );

    private static Option<double?> LearningRate { get; } =
        Opt.Number(
            "--learning-rate",
            "RATE",
            "The size of Adam's steps (default: 0.01, or 0.003 if recursive).",
            NumberRange.Positive
        );

    public static Option[] OfFit => [Rank, Robust, Dynamics, LengthScale, Passes, Learn, LearningRate, Start];

    /// <summary>The model of --start, if there is one.</summary>
    public static PsmfModel? ReadStart(Invocation call)
    {
        if (call.Get(Start) is not { } path)
        {
            return null;
        }

        call.Refuse("with --start, whose model has its own", Rank, Dynamics, LengthScale);
        return call.Inputs.ReadModel<PsmfModel>(path);
    }

    public static PsmfFitOptions Bind(Invocation call)
    {
        var defaults = new PsmfFitOptions { Start = ReadStart(call) };
        PsmfDynamicsKind? kind = call.Get(Dynamics) is { } name
            ? Enum.Parse<PsmfDynamicsKind>(name.Replace("-", "", StringComparison.Ordinal), ignoreCase: true)
            : null;
        call.Refuse("without --dynamics matern32", kind == PsmfDynamicsKind.Matern32 ? [] : [LengthScale]);
        if ((kind ?? defaults.Start?.Dynamics.Kind) is null or PsmfDynamicsKind.RandomWalk or PsmfDynamicsKind.Matern32)
        {
            call.Refuse("to dynamics that have no parameters to learn", Learn, LearningRate);
        }

        return call.Configure(
            defaults with
            {
                Rank = call.Get(Rank),
                Robust = call.Has(Robust),
                Dynamics = kind,
                LengthScale = call.Get(LengthScale),
                Passes = call.Get(Passes) ?? defaults.Passes,
                Learning = call.Get(Learn) is { } when
                    ? Enum.Parse<PsmfLearning>(when, ignoreCase: true)
                    : defaults.Learning,
                LearningRate = call.Get(LearningRate),
            }
        );
    }
}
