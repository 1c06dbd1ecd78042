using System.CommandLine;
using NativeKalman.Resonators;

namespace NativeKalman.Cli.Kinds;

/// <summary>What smooth gives in place of the whole field: components, an amplitude, a phase or cleaned data.</summary>
internal static class ResonatorParts
{
    private static readonly Option<int[]?> Component = Opt.Integers(
        "--component",
        "J[,J...]",
        "Give this component of a resonator model, from 1, or the sum of several."
    );

    private static readonly Option<int?> Amplitude = Opt.Integer(
        "--amplitude",
        "J",
        "Give the amplitude of this component."
    );

    private static readonly Option<int?> Phase = Opt.Integer(
        "--phase",
        "J",
        "Give the phase of this component, in radians past a peak."
    );

    private static readonly Option<int[]?> Remove = Opt.Integers(
        "--remove",
        "J[,J...]",
        "Give the data with these components taken out."
    );

    private static readonly FileOption Sd = FileOption.Output(
        "--sd",
        "FILE",
        "With --remove, write the standard deviations in the same shape."
    );

    public static Option[] All => [.. Choices, Sd];

    private static Option[] Choices => [Component, Amplitude, Phase, Remove];

    /// <summary>False if no part was asked for.</summary>
    public static bool TryWrite(ResonatorModel model, Invocation call)
    {
        Option? choice = Array.Find(Choices, call.Has);
        if (choice != Remove)
        {
            call.Refuse("without --remove", Sd);
        }

        if (choice is null)
        {
            return false;
        }

        call.Refuse($"with {choice.Name}", [.. Choices.Except([choice]), ModelOptions.WithNoise]);
        int[] numbers = call.Get(Component) ?? call.Get(Remove) ?? [call.Get(Amplitude) ?? call.Get(Phase)!.Value];
        if (numbers.Max() > model.Components.Count)
        {
            throw new UsageException(
                $"{choice.Name} is {numbers.Max()}, but the model's last component is {model.Components.Count}."
            );
        }

        string name = $"component{(numbers.Length > 1 ? "s" : "")} {string.Join(" + ", numbers)}";
        int[] components = Array.ConvertAll(numbers, number => number - 1);
        if (choice == Remove)
        {
            WriteCleaned(model, components, name, call);
        }
        else
        {
            WritePart(model, components, choice == Component ? name : $"the {choice.Name[2..]} of {name}", call);
        }

        return true;
    }

    private static void WritePart(ResonatorModel model, int[] components, string name, Invocation call)
    {
        FieldTable table = call.Inputs.ReadField();
        FieldSeries data = table.Field;
        call.Messages.Warn(((IFieldModel)model).WarningsAbout(data));
        Targets targets = call.Get(ModelOptions.At) is { } path
            ? call.Inputs.Tables.ReadPoints(path).Targets(table.Times)
            : table.Targets();
        Oscillation Oscillation() =>
            model.SmoothOscillation(
                data,
                components[0],
                targets.Times,
                targets.Places,
                call.Backend,
                call.Progress,
                call.Cancellation
            );

        Estimates part =
            call.Has(Amplitude) ? Oscillation().Amplitude
            : call.Has(Phase) ? Oscillation().Phase
            : model.SmoothComponents(
                data,
                components,
                targets.Times,
                targets.Places,
                call.Backend,
                call.Progress,
                call.Cancellation
            );
        call.Results.Table(writer => targets.Write(writer, part));
        call.Results.Page(Report.Of(part, call.ReportOptions), $"{call.Inputs.DataName}: {name}");
    }

    private static void WriteCleaned(ResonatorModel model, int[] components, string name, Invocation call)
    {
        call.Refuse("with --remove", ModelOptions.At);
        FieldTable table = call.Inputs.ReadField();
        FieldSeries data = table.Field;
        call.Messages.Warn(((IFieldModel)model).WarningsAbout(data));
        Estimates cleaned = model.Remove(data, components, call.Backend, call.Progress, call.Cancellation);
        if (call.Has(Sd))
        {
            call.Results.Table(Sd, writer =>
                table.WriteReplaced(writer, Array.ConvertAll(cleaned.Variances.ToArray(), Math.Sqrt))
            );
        }

        call.Results.Table(writer => table.WriteReplaced(writer, cleaned.Means.Span));
        call.Results.Page(
            Report.OfCleaned(cleaned, data, call.ReportOptions),
            $"{call.Inputs.DataName} without {name}"
        );
    }
}
