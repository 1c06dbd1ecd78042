using System.CommandLine;
using NativeKalman.Cli.Kinds;
using NativeKalman.Factorization;
using NativeKalman.Imputation;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman impute DATA.</summary>
internal sealed class ImputeCommand : CliCommand
{
    private static readonly Dictionary<string, ImputationMethod> Methods = new()
    {
        ["factor"] = ImputationMethod.Factor,
        ["psmf"] = ImputationMethod.Psmf,
        ["rpsmf"] = ImputationMethod.RobustPsmf,
    };

    private static readonly Option<string?> Method = Opt.Choice(
        "--method",
        $"How to fill (default: {NameOf(new ImputationOptions().Method)}).",
        [.. Methods.Keys]
    );

    private static readonly Option<bool> Stream = Opt.Flag(
        "--stream",
        "Write each row as it is read, filled by PSMF from what is known by then."
    );

    private static readonly Option<double?> Lower = Opt.Number(
        "--lower",
        "X",
        "The least fill (default: 0 for a series with no negative value)."
    );

    private static readonly Option<double?> Upper = Opt.Number("--upper", "X", "The greatest fill.");

    private static readonly Option<string[]?> Angles = Opt.Names(
        "--angles",
        "A,B",
        "Series that are directions in degrees."
    );

    private static readonly Option<string[]?> Cumulative = Opt.Names(
        "--cumulative",
        "A,B",
        "Series that are running totals, whose fills never fall."
    );

    private static readonly Option<bool> KeepOutliers = Opt.Flag(
        "--keep-outliers",
        "Let gross outliers count like any other value."
    );

    public ImputeCommand()
        : base(
            "impute",
            "Fill the holes in a table, and estimate the error of doing so.",
            "nkalman impute data.csv --out filled.csv --sd sd.csv --report filled.html",
            "tail -n +1 -f readings.csv | nkalman impute - --stream"
        )
    {
        Accept(Method, Sd, PsmfOptions.Rank, PsmfOptions.Start, PsmfOptions.Passes, Stream, Save, CommonOptions.Report);
        Accept(Lower, Upper, Angles, Cumulative, KeepOutliers);
        AcceptData(places: false);
    }

    public static FileOption Sd { get; } =
        FileOption.Output("--sd", "FILE", "Write the fills' standard deviations as a table of the same shape.");

    public static FileOption Save { get; } =
        FileOption.Output(
            "--save",
            "MODEL",
            "With --stream and --start: save where the stream ends, for the next --start."
        );

    public static string NameOf(ImputationMethod method) => Methods.First(entry => entry.Value == method).Key;

    public override void Run(Invocation call)
    {
        ImputationOptions options = Bind(call);
        if (call.Has(Stream))
        {
            new StreamedImputation(call, options).Run();
            return;
        }

        SeriesTable table = call.Inputs.ReadSeries(options.Start?.SeriesNames);
        ImputationResult result = Imputer.Impute(table.Series, options, call.Progress, call.Cancellation);
        call.Messages.Warn(result.Warnings);

        var report = Report.Of(result, table.Series, call.ReportOptions);
        if (call.Has(Sd))
        {
            call.Results.Table(Sd, writer =>
                table.WriteReplaced(writer, Array.ConvertAll(result.Values.Variances.ToArray(), Math.Sqrt))
            );
        }

        call.Results.Table(writer => table.WriteFilled(writer, result.Values.Means.Span), report.Summary);
        call.Results.Page(report);
    }

    private static ImputationOptions Bind(Invocation call)
    {
        call.Refuse(
            "with --stream",
            call.Has(Stream)
                ? [PsmfOptions.Passes, CommonOptions.Report, Lower, Upper, Angles, Cumulative, KeepOutliers]
                : []
        );
        call.Refuse("without --stream and --start", call.Has(Stream) && call.Has(PsmfOptions.Start) ? [] : [Save]);
        if (new[] { Sd, Save }.FirstOrDefault(option => call.Has(option) && !call.Outputs.IsFile(option)) is { } shared)
        {
            throw new UsageException($"{shared.Name} needs the name of a file.");
        }

        // Options that only PSMF has choose it, and a start with degrees of freedom chooses rPSMF.
        Option[] ofPsmf = [PsmfOptions.Start, PsmfOptions.Passes, Stream];
        PsmfModel? start = PsmfOptions.ReadStart(call);
        ImputationMethod method =
            call.Get(Method) is { } name ? Methods[name]
            : start?.Definition.DegreesOfFreedom is not null ? ImputationMethod.RobustPsmf
            : ofPsmf.Any(call.Has) ? ImputationMethod.Psmf
            : new ImputationOptions().Method;
        call.Refuse(
            $"to --method {NameOf(method)}",
            method is ImputationMethod.Psmf or ImputationMethod.RobustPsmf ? [] : ofPsmf
        );
        return call.Configure(
            new ImputationOptions
            {
                Method = method,
                Start = start,
                Rank = call.Get(PsmfOptions.Rank),
                Passes = call.Get(PsmfOptions.Passes),
                Lower = call.Get(Lower),
                Upper = call.Get(Upper),
                Angles = call.Get(Angles) ?? [],
                Cumulative = call.Get(Cumulative) ?? [],
                KeepOutliers = call.Has(KeepOutliers),
            }
        );
    }
}
