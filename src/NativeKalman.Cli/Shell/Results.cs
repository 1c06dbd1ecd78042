using System.Text.Json.Nodes;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>Sends what a command found to where --out, --json and --report say.</summary>
internal sealed class Results(Invocation call)
{
    public int Status { get; private set; } = ExitStatus.Done;

    private bool Json => call.Has(CommonOptions.Json);

    private bool OutIsFile => call.Outputs.IsFile(CommonOptions.Out);

    /// <summary>Warns, and ends the run with status 3 once its results are written.</summary>
    public void NeedsALook(string reason)
    {
        call.Messages.Warn(reason);
        Status = ExitStatus.NeedsALook;
    }

    /// <summary>A summary that is the whole result.</summary>
    public void Print(Summary summary) => call.Outputs.WriteText(CommonOptions.Out, Text(summary));

    /// <summary>A model, which is saved if there is an --out, and its summary.</summary>
    public void Model(IModel model, Summary summary)
    {
        if (!call.Has(CommonOptions.Out))
        {
            call.Outputs.WriteText(null, Text(summary));
            call.Messages.Aside(Json ? "" : "\nThe model was not saved; add --out FILE to keep it.\n");
            return;
        }

        if (Json && !OutIsFile)
        {
            summary.Json["model"] = JsonNode.Parse(ModelFile.ToJson(model));
        }
        else
        {
            call.Outputs.WriteText(CommonOptions.Out, ModelFile.ToJson(model));
        }

        Accompany(summary);
    }

    /// <summary>
    /// A table and its summary. Where the table takes standard output, the summary's text goes to standard error,
    /// and under --json the table becomes part of the summary.
    /// </summary>
    public void Table(Action<TableWriter> write, Summary? summary = null)
    {
        summary ??= new Summary();
        summary.Json["backend"] = call.Backend.Name;
        if (Json && !OutIsFile)
        {
            var json = new JsonTable();
            write(json);
            summary.With(json.Json);
        }
        else
        {
            Table(CommonOptions.Out, write);
        }

        Accompany(summary);
    }

    /// <summary>A table in the file of an option such as --sd. Flush the writer to pass rows on at once.</summary>
    public void Table(FileOption option, Action<TableWriter> write) => call.Outputs.Write(option, stream =>
        {
            var writer = TableWriter.For(call.Outputs.PathOf(option) ?? "", stream);
            write(writer);
            writer.Complete();
        });

    /// <summary>
    /// Writes the report's page if --report asks for one. Call it last, so that a failure costs nothing else.
    /// </summary>
    public void Page(Report report, string? title = null)
    {
        if (!call.Has(CommonOptions.Report))
        {
            return;
        }

        call.Progress?.Report(new WorkProgress("Drawing the report", 0));
        report.Title = title ?? report.Title;
        Array.ForEach([.. call.Messages.Remarks], report.Remarks.Add);
        report.Origin.Clear();
        report.Origin.Add(("Command", string.Join(' ', call.Words.Select(ShellWord).Prepend("nkalman"))));
        report.Origin.Add(("Versions", $"{Versions.Product}, {Versions.Runtime}"));
        report.Origin.Add(("Backend", $"{call.Backend}{(call.Backend.Blas is { } blas ? $"; {blas.Version}" : "")}"));
        call.Outputs.WriteText(CommonOptions.Report, report.ToHtml());
    }

    private static string ShellWord(string word) =>
        word != "" && word.All(c => char.IsLetterOrDigit(c) || "-_./,:=+".Contains(c))
            ? word
            : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    // The result's own warnings come first, and then any others of the run, such as those about its tables.
    private string Text(Summary summary)
    {
        if (!Json)
        {
            return summary.ToString();
        }

        JsonNode?[] own = [.. summary.Json["codedWarnings"]?.AsArray().Select(warning => warning?.DeepClone()) ?? []];
        IEnumerable<JsonNode> others = call
            .Messages.CodedWarnings.Select(JsonOutput.Warning)
            .Where(warning => !own.Any(known => JsonNode.DeepEquals(known, warning)));
        summary.Json["codedWarnings"] = new JsonArray([.. own, .. others]);
        return summary.ToJson();
    }

    /// <summary>
    /// The summary of a result that has been written; to standard error if that took standard output.
    /// </summary>
    public void Accompany(Summary summary)
    {
        if (OutIsFile)
        {
            summary.Json["out"] = call.Get(CommonOptions.Out);
        }

        if (Json || OutIsFile)
        {
            call.Outputs.WriteText(null, Text(summary));
        }
        else
        {
            call.Messages.Aside(Text(summary));
        }
    }
}
