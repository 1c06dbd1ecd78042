using NativeKalman.Backends;
using NativeKalman.Factorization;
using NativeKalman.Persistence;
using NativeKalman.Tests.Support;

namespace NativeKalman.Benchmarks.Psmf;

/// <summary>
/// One pass from the published start, keeping the filtered coefficients, beside a NumPy loop that does too.
/// </summary>
internal static class PsmfSpeed
{
    public static void Run()
    {
        var table = new MarkdownTable(
            "Data",
            "Rows × series",
            "NumPy",
            "Native",
            "NumPy / native",
            "With AVX2",
            "Managed",
            "Streamed row",
            "Largest difference"
        );
        Backend narrow = Backend.Create(
            new()
            {
                InstructionSet = (InstructionSet)
                    Math.Min((int)InstructionSet.Avx2, (int)Backend.Native.InstructionSet!),
            }
        );
        foreach (string set in (string[])["london-pm25", "sp500"])
        {
            TimeSeries data = PlainCsv.Load(Repository.SharedData($"{set}/data.csv")).Series();
            var model = ModelFile.Load<PsmfModel>(Repository.SharedData($"{set}/start.json"));
            double[] means = new double[data.RowCount * model.Rank],
                filled = new double[data.SeriesCount],
                sd = [.. filled];
            void Pass(Backend backend) =>
                model.Start(data, backend).Advance(data.Values.Span, new PsmfOutputs { Means = means });
            void Stream()
            {
                PsmfStreamingFilter stream = model.Stream(Backend.Native);
                for (int row = 0; row < data.RowCount; row++)
                {
                    stream.Update(data.Row(row), filled, sd);
                }
            }

            double[] ours = Stopwatches.Best(
                () => Pass(Backend.Managed),
                () => Pass(narrow),
                Stream,
                () => Pass(Backend.Native)
            );
            Dictionary<string, double[]> peer = Peer(model.Start(data, null).Filter, data);
            double numpy = peer["seconds"][0];
            double difference = means.Zip(peer["means"], (a, b) => Math.Abs(a - b)).Max() / means.Max(Math.Abs);
            table.Row(
                set,
                $"{data.RowCount} × {data.SeriesCount}",
                MarkdownTable.Time(numpy),
                MarkdownTable.Time(ours[3]),
                MarkdownTable.Ratio(numpy, ours[3]),
                MarkdownTable.Ratio(numpy, ours[1]),
                MarkdownTable.Time(ours[0]),
                MarkdownTable.Time(ours[2] / data.RowCount),
                $"{difference:0e0}"
            );
        }
    }

    private static Dictionary<string, double[]> Peer(PsmfFilter start, TimeSeries data) =>
        new Peer("psmf_pass.py")
            .With("series", start.Series)
            .With("rank", start.Rank)
            .With("values", data.Values.Span)
            .With("dictionary", start.Dictionary)
            .With("v", start.DictionaryCovariance)
            .With("mean", start.Mean)
            .With("p", start.Covariance)
            .With("q", start.ProcessCovariance)
            .With("noise", start.Noise)
            .Run();
}
