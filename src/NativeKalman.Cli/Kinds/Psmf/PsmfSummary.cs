using NativeKalman.Backends;
using NativeKalman.Cli.Summaries;
using NativeKalman.Factorization;
using NativeKalman.Persistence;

namespace NativeKalman.Cli.Kinds;

/// <summary>What fit psmf says of its model.</summary>
internal static class PsmfSummary
{
    /// <summary>In the units of the data.</summary>
    public static double[] NoiseVariances(PsmfDefinition numbers) =>
        [.. numbers.NoiseVariance.Select((variance, i) => variance * Math.Pow(numbers.Scale?[i] ?? 1, 2))];

    public static void Describe(Summary summary, PsmfModel model)
    {
        summary
            .With(new() { ["rank"] = model.Rank, ["dynamics"] = PsmfCodec.Write(model.Dynamics) })
            .Heading("Dynamics");
        DescribeDynamics(summary, model.Dynamics);
        PsmfDefinition numbers = model.Definition;
        double[] noise = NoiseVariances(numbers);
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
                                Format.Number(Math.Sqrt(noise[i])),
                            ]
                )
            );
    }

    private static void DescribeDynamics(Summary summary, PsmfDynamics dynamics)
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
                Table(
                    ["a", "period 1/f", "b", "c", "period 1/g", "h"],
                    theta.Select((value, i) => i % 3 == 1 ? 1 / value : value).Chunk(PsmfSteps.HarmonicParameters)
                );
                break;
            case PsmfDynamicsKind.Linear:
                int order = (int)Math.Round(Math.Sqrt(theta.Length));
                summary.Paragraph("The coefficients are multiplied by this matrix at each row.");
                Table(
                    Summary.Numbered("", order),
                    Enumerable.Range(0, order).Select(i => theta.Where((_, at) => at % order == i).ToArray())
                );
                break;
            default:
                summary.Paragraph(
                    dynamics.Matern is { } matern
                        ? $"The coefficients are smooth (Matérn-3/2), with a length scale of "
                            + $"{Format.Number(matern.LengthScale)} rows."
                        : "The coefficients take a random walk, so a forecast stays level."
                );
                break;
        }
    }
}
