using NativeKalman.StateSpace;
using static NativeKalman.Benchmarks.Frame.MarkdownTable;

namespace NativeKalman.Benchmarks.Linear;

/// <summary>
/// The time of a row in a stream that has long been running, beside its time in a batch's likelihood,
/// and in a batch's filter, which gives states and residuals as the stream does.
/// </summary>
internal static class StreamSpeed
{
    public static void Run(string[] arguments)
    {
        var table = new MarkdownTable("Model, states × series × rows, missing", "Stream", "Likelihood", "Filter");
        foreach (LinearCase sample in LinearCase.Standard(arguments))
        {
            var stream = new StreamingFilter(sample.Model, Backend.Native);
            double[] values = sample.Data.Values.ToArray();
            int rows = sample.Data.RowCount,
                width = sample.Data.SeriesCount;
            void Feed()
            {
                for (int row = 0; row < rows; row++)
                {
                    stream.Update(values.AsSpan(row * width, width));
                }
            }

            Feed();
            Agreement.Require(
                $"the likelihood of {sample}",
                [sample.LogLikelihood(Backend.Native)],
                [stream.LogLikelihood]
            );
            double[] seconds = Stopwatches.Best(
                TimeSpan.FromSeconds(1),
                Feed,
                () => sample.LogLikelihood(Backend.Native),
                () => sample.Model.Filter(sample.Data, Backend.Native)
            );
            table.Row([sample, .. seconds.Select(all => Time(all / rows))]);
        }
    }
}
