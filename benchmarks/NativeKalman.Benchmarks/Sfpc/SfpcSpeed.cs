using NativeKalman.FunctionalPca;
using NativeKalman.Tests.FunctionalPca;

namespace NativeKalman.Benchmarks.Sfpc;

/// <summary>
/// The cost of an EM iteration and of cross-validation, on the paper's simulation, with one thread unless said.
/// </summary>
internal static class SfpcSpeed
{
    private static readonly Penalties Given = new(1, 0.1, 0.1);

    public static void Run()
    {
        FieldSeries data = new PaperSimulation(1, 1, seed: 0).Data;
        (Action native, FitContext context, Parameters fit) = Iteration(data, Backend.Native);
        (Sample sample, double level) = (context.Sample, data.Series.Values.ToArray().Average() / context.Scale);
        double[] ours = Stopwatches.Best(
            TimeSpan.FromSeconds(6),
            native,
            Iteration(data, Backend.Managed).Work,
            Iteration(data, Backend.Native, order: 0).Work
        );
        Dictionary<string, double[]> peer = new Peer("sfpc_em.py")
            .With("values", Array.ConvertAll(sample.Values, value => value + level))
            .With("starts", Array.ConvertAll(sample.StepStart, start => (double)start))
            .With(
                "basis",
                (
                    Math.Sqrt(SfpcStudy.Mesh.Area)
                    * sample.Surfaces.Space.Evaluate(sample.Surfaces.Places.Select(sample.Place))
                ).AsColumnMajorArray()
            )
            .With("roughness", sample.Surfaces.Roughness)
            .Run();
        double numpy = peer["seconds"][0];
        Console.WriteLine($"{sample.Count} values, {sample.Surfaces.Size} basis functions.");
        Console.WriteLine($"Noise variance in standard units: {fit.Noise:F4} here, {peer["noise"][0]:F4} in NumPy.");
        var table = new MarkdownTable("one EM iteration", "time", "NumPy takes");
        table.Row("native, order 2", MarkdownTable.Time(ours[0]), MarkdownTable.Ratio(numpy, ours[0]));
        table.Row("native, order 0 with the mean", MarkdownTable.Time(ours[2]), MarkdownTable.Ratio(numpy, ours[2]));
        table.Row("managed, order 2", MarkdownTable.Time(ours[1]), MarkdownTable.Ratio(numpy, ours[1]));
        table.Row("NumPy, the paper's iteration", MarkdownTable.Time(numpy), "");

        table = new MarkdownTable(
            "setup",
            "a fit with given penalties",
            "a fit with cross-validation",
            "in single fits",
            "two threads gain"
        );
        foreach (int setup in (int[])[1, 4])
        {
            FieldSeries drawn = new PaperSimulation(setup, 1, seed: 0).Data;
            double[] seconds = Stopwatches.Best(
                () => FunctionalPcaModel.Fit(drawn, SfpcStudy.Mesh, SfpcStudy.Options with { Penalties = Given }),
                () => FunctionalPcaModel.Fit(drawn, SfpcStudy.Mesh, SfpcStudy.Options),
                () => FunctionalPcaModel.Fit(drawn, SfpcStudy.Mesh, SfpcStudy.Options with { Threads = 2 })
            );
            table.Row(
                setup == 1 ? "i" : "iv",
                MarkdownTable.Time(seconds[0]),
                MarkdownTable.Time(seconds[1]),
                MarkdownTable.Ratio(seconds[1], seconds[0]),
                MarkdownTable.Ratio(seconds[1], seconds[2])
            );
        }
    }

    /// <summary>An E-step and an M-step, a few iterations into a fit.</summary>
    private static (Action Work, FitContext Context, Parameters Fit) Iteration(
        FieldSeries data,
        Backend backend,
        int order = 2
    )
    {
        var context = new FitContext(data, SfpcStudy.Mesh, SfpcStudy.Options with { Backend = backend }, null, default);
        var prior = new Prior(Given, []);
        var start = Parameters.Start(context.Sample, 2, siteEffects: false);
        start = context.Search(context.Sample, start).Run(prior, start, 0, 10).Parameters.WithOrder(order);
        EmSearch search = context.Search(context.Sample, start);
        Parameters at = search.Run(prior, start, 0, 5).Parameters;
        void Work()
        {
            search.Expect(prior, at);
            search.Maximize(prior, at);
        }

        return (Work, context, search.Run(prior, at, 1e-4, 100).Parameters);
    }
}
