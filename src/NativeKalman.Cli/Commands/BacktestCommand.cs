using System.CommandLine;
using NativeKalman.Cli.Kinds;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman backtest DATA --model MODEL.</summary>
internal sealed class BacktestCommand()
    : ModelCommand(
        Verb.Backtest,
        "Forecast a table's own later rows from several origins, beside the naive forecasts.",
        [Model, Steps, Origins, Stride, Period, Level],
        "nkalman backtest data.csv --model model.json --steps 12 --report backtest.html"
    )
{
    private static readonly FileOption Model = FileOption.Input("--model", "MODEL", "The model to try (required).");

    private static readonly Option<int?> Steps = Opt.Integer("--steps", "H", "How far ahead to forecast (required).");

    private static readonly Option<int?> Origins = Opt.Integer(
        "--origins",
        "K",
        "How many times to forecast (default: up to 10)."
    );

    private static readonly Option<int?> Stride = Opt.Integer(
        "--stride",
        "N",
        "The rows from one origin to the next (default: up to --steps)."
    );

    private static readonly Option<int?> Period = Opt.Integer(
        "--period",
        "P",
        "The rows in a season, for the seasonal naive forecast (default: from the dates)."
    );

    private static readonly Option<double?> Level = Opt.Number(
        "--level",
        "PERCENT",
        "The intervals whose coverage is counted (default: 95).",
        new NumberRange(" between 0 and 100", level => level is > 0 and < 100)
    );

    protected override string ModelPath(Invocation call) =>
        call.Get(Model) ?? throw new UsageException("--model is missing; give the model file to try.");

    protected override void Run(Kind kind, IModel model, Invocation call)
    {
        int steps = call.Get(Steps) ?? throw new UsageException("--steps is missing; say how far ahead to forecast.");
        var options = new BacktestOptions
        {
            Origins = call.Get(Origins),
            Stride = call.Get(Stride),
            Period = call.Get(Period),
            Probability = (call.Get(Level) ?? 95) / 100,
            Engine = call.Backend,
        };
        BacktestResult result = kind.Backtest(model, steps, options, call);
        Report report = Report.Of(result, call.ReportOptions);
        report.Summary.Paragraph(
            "The model keeps its parameters at every origin. If it was fitted to these rows, these errors flatter it; "
                + "fit it with --hold-out to keep the last rows unseen."
        );
        call.Results.Table(writer => Write(writer, result), report.Summary);
        call.Messages.Warn(result.Warnings);
        call.Results.Page(report);
    }

    private static void Write(TableWriter writer, BacktestResult result)
    {
        writer.WriteHeader(["method", "horizon", "count", "mae", "rmse", "mase", "coverage"]);
        foreach (BacktestScores scores in result.Baselines.Prepend(result.Model))
        {
            foreach ((int step, ForecastAccuracy at) in scores.ByHorizon.Index())
            {
                writer.WriteText(scores.Method);
                writer.WriteInteger(step + 1);
                writer.WriteInteger(at.Count);
                Array.ForEach(
                    [at.MeanAbsoluteError, at.RootMeanSquareError, at.MeanAbsoluteScaledError, at.Coverage],
                    writer.WriteNumber
                );
                writer.EndRow();
            }
        }
    }
}
