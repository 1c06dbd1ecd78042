using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using static NativeKalman.Benchmarks.Frame.MarkdownTable;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>
/// The first two standard cases under BenchmarkDotNet: mean times where the other tables give the best, and
/// allocations.
/// </summary>
[MemoryDiagnoser]
public class LikelihoodBenchmark
{
    private SpeedCase? sample;

    [Params("1", "2")]
    public string Case { get; set; } = "";

    public static void Run()
    {
        IConfig config = ManualConfig
            .CreateEmpty()
            .AddLogger(NullLogger.Instance)
            .AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .WithOptions(ConfigOptions.DisableLogFile | ConfigOptions.DisableOptimizationsValidator)
            .WithArtifactsPath(Repository.File("artifacts/benchmarks"));
        Summary summary = BenchmarkRunner.Run<LikelihoodBenchmark>(config);
        var table = new MarkdownTable(
            "States × series × rows",
            "Call",
            "Mean time",
            "Bytes allocated",
            "statsmodels' best over ours"
        );
        foreach (
            IGrouping<string, BenchmarkReport> reports in summary.Reports.GroupBy(report =>
                (string)report.BenchmarkCase.Parameters[nameof(Case)]
            )
        )
        {
            SpeedCase sample = SpeedCase.Standard(reports.Key)[0];
            Dictionary<string, double[]> peer = sample.RunPeer(Backend.Native);
            foreach (BenchmarkReport report in reports)
            {
                string name = report.BenchmarkCase.Descriptor.WorkloadMethod.Name;
                double seconds = report.ResultStatistics!.Mean * 1e-9;
                double[]? theirs = peer.GetValueOrDefault(name.ToLowerInvariant() + "Seconds");
                table.Row(
                    sample,
                    name,
                    Time(seconds),
                    report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase),
                    theirs is null ? "" : Ratio(theirs[0], seconds)
                );
            }
        }
    }

    [GlobalSetup]
    public void Setup() => sample = SpeedCase.Standard(Case)[0];

    [Benchmark]
    public double Likelihood() => sample!.LogLikelihood(Backend.Native);

    [Benchmark]
    public double Gradient() => sample!.Gradient(Backend.Native);

    [Benchmark]
    public void Smooth() => sample!.Smooth(Backend.Native);
}
