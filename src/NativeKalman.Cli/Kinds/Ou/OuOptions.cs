using System.CommandLine;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Cli.Kinds;

/// <summary>The options of fit ou.</summary>
internal static class OuOptions
{
    private static readonly Option<int[]?> Factors = Opt.Integers(
        "--factors",
        "2|1..5",
        "The number of factors, or the numbers to choose among (default: 1..3)."
    );

    private static readonly Option<string?> Criterion = Opt.Choice(
        "--criterion",
        "What chooses the number of factors (default: bic).",
        "bic",
        "aic"
    );

    private static readonly Option<int?> Restarts = Opt.Integer(
        "--restarts",
        "N",
        "The starts for each number of factors (default: fewer for larger problems)."
    );

    private static readonly Option<string?> StandardErrors = Opt.Choice(
        "--standard-errors",
        "Whether to compute them (default: up to 600 parameters).",
        "yes",
        "no"
    );

    private static readonly Option<bool> Ratios = Opt.Flag(
        "--log-ratios",
        "The data are counts: fit log(count / total of the reference columns)."
    );

    private static readonly Option<string[]?> Reference = Opt.Names(
        "--reference",
        "a,b",
        "The columns that make that total (default: all in the file)."
    );

    private static readonly Option<double?> Pseudocount = Opt.Number(
        "--pseudocount",
        "X",
        "What stands in for a count of zero (default: 0.3).",
        NumberRange.Positive
    );

    private static readonly Option<bool> Anomalies = Opt.Flag(
        "--anomalies",
        "Fit the departures from each series' mean for the day of the year."
    );

    private static readonly Option<bool> SubjectMeans = Opt.Flag(
        "--subject-means",
        "Give each subject an offset of its own in each series."
    );

    private static readonly Option<string[]?> Inputs = Opt.Names(
        "--inputs",
        "a,b",
        "Columns of known inputs, such as treatments."
    );

    private static readonly Option<string?> Effect = Opt.Choice(
        "--input-effect",
        "Whether inputs drive the factors or shift the series (default: both).",
        "both",
        "factors",
        "series"
    );

    public static FileOption Sites { get; } =
        FileOption.Input("--sites", "FILE", "Each series' place, for maps of the loadings in the report.");

    public static IEnumerable<Option> All =>
        [
            Factors,
            Criterion,
            Restarts,
            CommonOptions.MaxIterations,
            StandardErrors,
            Ratios,
            Reference,
            Pseudocount,
            Anomalies,
            SubjectMeans,
            Inputs,
            Effect,
            Sites,
        ];

    public static FactorOuFitOptions Bind(Invocation call)
    {
        call.Refuse("without --inputs", call.Has(Inputs) ? [] : [Effect]);
        call.Refuse("without --report", call.Has(CommonOptions.Report) ? [] : [Sites]);
        call.Refuse("without --subject", call.Has(SubjectVerbs.Subject) ? [] : [SubjectMeans]);
        call.Refuse("with --subject", call.Has(SubjectVerbs.Subject) ? [HoldOut.Option, Anomalies] : []);
        return call.Configure(
            new FactorOuFitOptions
            {
                FactorCounts = call.Get(Factors),
                Criterion = call.Get(Criterion) == "aic" ? InformationCriterion.Aic : InformationCriterion.Bic,
                Restarts = call.Get(Restarts),
                StandardErrors = call.Get(StandardErrors) is { } answer ? answer == "yes" : null,
                DayOfYearAnomalies = call.Has(Anomalies),
                LogRatios = LogRatios(call),
                SubjectMeans = call.Has(SubjectMeans),
                Inputs = call.Get(Inputs),
                InputEffect = Enum.Parse<InputEffect>(call.Get(Effect) ?? "both", ignoreCase: true),
            }
        );
    }

    /// <summary>The log-ratios that were asked for, of the series that --columns names.</summary>
    private static LogRatios? LogRatios(Invocation call)
    {
        if (!call.Has(Ratios))
        {
            call.Refuse("without --log-ratios", Reference, Pseudocount);
            return null;
        }

        IReadOnlyList<string> columns = CommonOptions.Tables.Bind(call.Parsed).Columns;
        var ratios = new LogRatios { Series = columns.Count > 0 ? columns : null, Reference = call.Get(Reference) };
        return ratios with { Pseudocount = call.Get(Pseudocount) ?? ratios.Pseudocount };
    }
}
