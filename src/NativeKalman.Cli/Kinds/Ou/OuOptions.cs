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
        ];

    /// <summary>The log-ratios that were asked for, of the series that --columns names.</summary>
    public static LogRatios? LogRatios(Invocation call)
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

    public static FactorOuFitOptions Bind(Invocation call, int rowCount) =>
        call.Configure(
            new FactorOuFitOptions
            {
                FactorCounts = call.Get(Factors),
                Criterion = call.Get(Criterion) == "aic" ? InformationCriterion.Aic : InformationCriterion.Bic,
                Restarts = call.Get(Restarts),
                StandardErrors = call.Get(StandardErrors) is { } answer ? answer == "yes" : null,
                HoldOutRows = HoldOut.Steps(call, rowCount),
                DayOfYearAnomalies = call.Has(Anomalies),
            }
        );
}
