using System.Text.Json.Nodes;
using NativeKalman.Factorization;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>What the report of a PSMF fit says and shows of its model.</summary>
internal static class PsmfReport
{
    public static FitDetails Of(PsmfModel model, TimeSeries data, ReportOptions options) =>
        new(
            data,
            summary => Describe(summary, model),
            page =>
                page.Section(
                        "Dictionary",
                        "How far each series moves, in units of its scale, when a coefficient rises by 1."
                    )
                    .Add(HeatMap.Of("Dictionary", model.Definition.Dictionary, model.SeriesNames))
                    .Section("Coefficients", "The shared movements, estimated from all the data.")
                    .Bands(
                        data.Timeline,
                        model.SmoothStates(data, options.Engine, options.Progress, options.CancellationToken),
                        Format.Numbered("coefficient ", model.Rank)
                    )
                    .Suitability(model, data, options)
        );

    private static void Describe(Summary summary, PsmfModel model)
    {
        // The field is that of the model's file, so that the two cannot differ.
        JsonNode written = JsonNode.Parse(ModelFile.ToJson(model))!["dynamics"]!.DeepClone();
        summary.With(new() { ["rank"] = model.Rank, ["dynamics"] = written }).Heading("Dynamics");
        DescribeDynamics(summary, model.Dynamics, (double?)written["lengthScale"]);
        PsmfDefinition numbers = model.Definition;
        summary
            .Heading("Series")
            .Table(
                ["", "mean", "scale", "noise sd"],
                model.SeriesNames.Select(
                    (name, i) =>
                        (string[])
                            [
                                name,
                                Format.Number(numbers.Mean?[i] ?? 0),
                                Format.Number(numbers.Scale?[i] ?? 1),
                                Format.Number(Math.Sqrt(numbers.NoiseVariance[i]) * (numbers.Scale?[i] ?? 1)),
                            ]
                )
            );
    }

    private static void DescribeDynamics(Summary summary, PsmfDynamics dynamics, double? lengthScale)
    {
        double[] theta = dynamics.Parameters.ToArray();
        void Table(string[] header, IEnumerable<double[]> rows) =>
            summary.Table(
                ["coefficient", .. header],
                rows.Select((row, j) => (string[])[$"{j + 1}", .. row.Select(x => Format.Number(x))])
            );

        switch (dynamics.Kind)
        {
            case PsmfDynamicsKind.Cosine:
                summary.Paragraph("Each coefficient x moves to cos(2π f k + x) at row k. Periods are in rows.");
                Table(["f", "period"], theta.Select(f => new[] { f, 1 / f }));
                break;
            case PsmfDynamicsKind.Harmonic:
                summary.Paragraph(
                    "Each coefficient x moves to a sin(2π f k + b x) + c cos(2π g k + h x) at row k. "
                        + "Periods are in rows."
                );
                string[] terms = ["a", "period 1/f", "b", "c", "period 1/g", "h"];
                Table(terms, theta.Select((value, i) => i % 3 == 1 ? 1 / value : value).Chunk(terms.Length));
                break;
            case PsmfDynamicsKind.Linear:
                int order = (int)Math.Round(Math.Sqrt(theta.Length));
                summary.Paragraph("The coefficients are multiplied by this matrix at each row.");
                Table(
                    Format.Numbered("", order),
                    Enumerable.Range(0, order).Select(i => theta.Where((_, at) => at % order == i).ToArray())
                );
                break;
            case PsmfDynamicsKind.Custom:
                summary.Paragraph(
                    $"The coefficients follow the program's own function, "
                        + $"with {Format.Count(theta.Length, "parameter")}."
                );
                break;
            default:
                summary.Paragraph(
                    lengthScale is double rows
                        ? $"The coefficients are smooth (Matérn-3/2), with a length scale of "
                            + $"{Format.Number(rows)} rows."
                        : "The coefficients take a random walk, so a forecast stays level."
                );
                break;
        }
    }
}
