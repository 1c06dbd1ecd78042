using System.CommandLine;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Cli.Kinds;

/// <summary>The verbs under --subject, each of which takes one subject after another.</summary>
internal static class SubjectVerbs
{
    public static Option<string?> Subject { get; } =
        Opt.Text("--subject", "COLUMN", "The column that names each row's subject. Every subject starts afresh.");

    public static Report Score(FactorOuModel model, SubjectTable table, Invocation call) =>
        Report.OfSubjects(model, table.Subjects, table.Ids, call.ReportOptions);

    public static void Smooth(
        FactorOuModel model,
        SubjectTable table,
        Func<TimeSeries, Estimates> smooth,
        Invocation call
    ) => Write(model, table, subject => smooth(table.Subjects[subject]), call);

    public static void Forecast(
        FactorOuModel model,
        SubjectTable table,
        Timeline? at,
        TimeSeries? inputs,
        Invocation call
    ) =>
        Write(
            model,
            table,
            subject =>
            {
                TimeColumn times = table.Times[subject];
                try
                {
                    return model.Forecast(
                        table.Subjects[subject],
                        at ?? times.Next(call.RequiredSteps()),
                        call.Backend,
                        inputs,
                        null,
                        call.Cancellation
                    );
                }
                catch (ArgumentException error)
                {
                    throw new InvalidDataException($"Subject {table.Ids[subject]}: {error.Message}", error);
                }
            },
            call
        );

    private static void Write(FactorOuModel model, SubjectTable table, Func<int, Estimates> estimate, Invocation call)
    {
        Estimates[] all = [.. Enumerable.Range(0, table.Ids.Count).Select(estimate)];
        call.Results.Table(writer => table.WriteEstimates(writer, all));
        if (call.Has(CommonOptions.Report))
        {
            call.Results.Page(Score(model, table, call));
        }
    }
}
