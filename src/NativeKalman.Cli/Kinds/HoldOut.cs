using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;

namespace NativeKalman.Cli.Kinds;

/// <summary>The last steps of the data, which any fit can leave out and then be tried on.</summary>
internal sealed record HoldOut(double Amount, bool IsShare)
{
    public static Option<HoldOut?> Option { get; } =
        Opt.Parsed(
            "--hold-out",
            "N|P%",
            "Fit without the last rows, and predict them one step ahead beside the naive forecasts.",
            "a number of rows, or a share such as 10%",
            Parse
        );

    /// <summary>How many of so many steps the run leaves out.</summary>
    public static int Steps(Invocation call, int stepCount)
    {
        double steps = call.Get(Option) switch
        {
            null => 0,
            { IsShare: true } share => Math.Max(1, Math.Round(share.Amount * stepCount)),
            var count => count.Amount,
        };
        return steps < stepCount || steps == 0
            ? (int)steps
            : throw new InvalidDataException($"--hold-out leaves none of the {Format.Count(stepCount, "row")} to fit.");
    }

    /// <summary>Puts the scores after a fit's report, and its warnings among the fit's.</summary>
    public static void AddTo(Report report, BacktestResult result, Invocation call)
    {
        Report scores = Report.Of(result, call.ReportOptions);
        JsonObject json = report.Add(scores).Summary.Json;
        JsonNode held = json["holdOut"] ??= new JsonObject
        {
            ["rows"] = result.Origins.Count,
            ["observations"] = result.Model.Overall.Count,
            ["coverage"] = result.Model.Overall.Coverage,
            ["rootMeanSquareErrors"] = new JsonArray([
                .. result.Model.BySeries.Select(series => (JsonNode)series.RootMeanSquareError),
            ]),
        };
        foreach ((string name, JsonNode? value) in scores.Summary.Json)
        {
            if (json[name] is JsonArray known && value is JsonArray more)
            {
                Array.ForEach([.. more.Where(item => !known.Any(old => JsonNode.DeepEquals(old, item)))], item =>
                    known.Add(item?.DeepClone())
                );
            }
            else if (name is "period" or "methods")
            {
                held[name] = value?.DeepClone();
            }
        }
    }

    private static HoldOut? Parse(string text) =>
        double.TryParse(text.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double amount) switch
        {
            true when text.EndsWith('%') && amount is > 0 and < 100 => new(amount / 100, true),
            true when !text.EndsWith('%') && amount is > 0 and < 1 => new(amount, true),
            true when !text.EndsWith('%') && double.IsInteger(amount) && amount >= 0 => new(amount, false),
            _ => null,
        };
}
