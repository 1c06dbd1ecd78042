using NativeKalman.Imputation;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Commands;

/// <summary>One run of impute --stream, which holds a single row at a time.</summary>
internal sealed class StreamedImputation(Invocation call, ImputationOptions options)
{
    private long rows;
    private long fills;
    private long leftEmpty;

    public void Run()
    {
        bool toFile = call.Outputs.IsFile(CommonOptions.Out);
        call.Refuse("with --stream, unless the table goes to a file by --out", toFile ? [] : [CommonOptions.Json]);
        using SeriesRows table = call.Inputs.Tables.OpenStream(call.Inputs.DataPath, options.Start?.SeriesNames);
        var imputer = new StreamingImputer(table.Names, options);

        if (call.Has(ImputeCommand.Sd))
        {
            call.Results.Table(ImputeCommand.Sd, sd =>
                call.Results.Table(CommonOptions.Out, output => Pump(imputer, table, output, sd))
            );
        }
        else
        {
            call.Results.Table(CommonOptions.Out, output => Pump(imputer, table, output, null));
        }

        if (call.Has(ImputeCommand.Save))
        {
            call.Outputs.WriteText(ImputeCommand.Save, ModelFile.ToJson(imputer.ToModel()));
        }

        if (toFile)
        {
            string method = ImputeCommand.NameOf(options.Method);
            call.Results.Accompany(
                new Summary()
                    .Paragraph(
                        $"Filled {Format.Count(fills, "value")} in {Format.Count(rows, "row")} with {method}, "
                            + $"as a stream."
                    )
                    .With(
                        new()
                        {
                            ["method"] = method,
                            ["rows"] = rows,
                            ["filled"] = fills,
                            ["leftEmpty"] = leftEmpty,
                        }
                    )
                    .With(new() { ["backend"] = call.Backend.Name })
            );
        }
    }

    private void Pump(StreamingImputer imputer, SeriesRows table, TableWriter output, TableWriter? sd)
    {
        double[] filled = new double[table.Names.Count],
            deviations = new double[filled.Length];

        table.WriteHeader(output);
        table.WriteHeader(sd ?? TableWriter.Csv(TextWriter.Null));
        for (; table.Read(); rows++)
        {
            call.Cancellation.ThrowIfCancellationRequested();
            try
            {
                imputer.Update(table.Values, filled, deviations);
            }
            catch (NumericalException error)
            {
                throw new NumericalException($"{table.Locate()}: {error.Reason}");
            }

            Count(table, filled);
            if (sd is not null)
            {
                table.WriteReplaced(sd, deviations);
                sd.Flush();
            }

            table.WriteFilled(output, filled);
            output.Flush();
        }
    }

    private void Count(SeriesRows table, double[] filled)
    {
        int empty = filled.AsSpan().Count(double.NaN);
        if (empty > 0 && leftEmpty == 0)
        {
            call.Messages.Warn(
                $"{table.Locate(Array.IndexOf(filled, double.NaN))}: holes before the first value of a series "
                    + "stay empty, since nothing is known of it; a model given with --start would fill them."
            );
        }

        leftEmpty += empty;
        fills += table.Values.Count(double.NaN) - empty;
    }
}
