using static System.FormattableString;

namespace NativeKalman.Imputation;

/// <summary>Fills the holes in a table of series.</summary>
public static class Imputer
{
    /// <summary>An error within this share of interpolation's has tied with it, as on a random walk it must.</summary>
    private const double Tie = 0.05;

    /// <summary>Estimates each missing value with its uncertainty, and the error to expect.</summary>
    /// <exception cref="NumericalException">The method overflows.</exception>
    public static ImputationResult Impute(
        TimeSeries data,
        ImputationOptions? options = null,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        Backend backend = options?.Backend ?? Backend.Auto;

        // The result is the data's table, so here it is the start that is put in the order of the names.
        options = (options ?? new()) with
        {
            Backend = backend,
            Start = data.IsNamed ? options?.Start?.InOrderOf(data.Names) : options?.Start,
        };
        options.ValidateCommon();

        // A method is given only series that vary, and estimates all their cells, noise included.
        Func<TimeSeries, ImputationResult> method = options.Method switch
        {
            ImputationMethod.Factor => new FactorImputation(options, progress, cancellationToken).Fill,
            ImputationMethod.Psmf or ImputationMethod.RobustPsmf => new PsmfImputation(
                options,
                progress,
                cancellationToken
            ).Fill,
            _ => throw new ArgumentException($"{options.Method} is not a method of imputation."),
        };

        var prepared = new PreparedTable(data, options, cancellationToken);

        // A given start knows all its series already.
        var survey = new SeriesSurvey(prepared.Series, keepsAll: options.Start is not null);
        ImputationResult? found = survey.Modelled is { } modelled ? method(modelled) : null;
        Estimates values = prepared.Restore(survey.Merge(found?.Values, backend));
        return (found ?? new ImputationResult(values)) with
        {
            Values = values,
            Method = options.Method,
            Outliers = prepared.Outliers,
            Warnings =
            [
                .. data.Timeline.StepPerRowWarnings(),
                .. OutlierScreen.Warnings(data, prepared.Outliers),
                .. survey.Warnings,
                .. found?.Warnings ?? [],
                .. AgainstBaseline(found?.Error),
            ],
        };
    }

    private static CodedWarning[] AgainstBaseline(ImputationError? error) =>
        error?.Rmse > (1 + Tie) * error?.InterpolationRmse
            ?
            [
                new(
                    "loses-to-baseline",
                    "interpolation",
                    "Straight-line interpolation fills hidden values better: "
                        + Invariant($"its RMSE is {error.InterpolationRmse:G3}, against {error.Rmse:G3}.")
                ),
            ]
            : [];
}
