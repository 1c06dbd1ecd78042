using System.CommandLine;
using NativeKalman.Cli.Tables;

namespace NativeKalman.Cli;

/// <summary>The arguments and options that several commands share.</summary>
internal static class CommonOptions
{
    public static Argument<string> Model { get; } = new("MODEL") { Description = "A model file, as fit writes it." };

    public static Argument<string> Data { get; } =
        new("DATA") { Description = "A table: CSV, gzipped CSV or .xlsx; - for standard input." };

    public static TableArguments Tables { get; } = new();

    public static FileOption Out { get; } =
        FileOption.Output("--out", "FILE", "Write the model, table or result to this file.");

    public static FileOption Report { get; } =
        FileOption.Output("--report", "FILE.html", "Also write a page with figures, which works offline.");

    public static Option<int?> MaxIterations { get; } =
        Opt.Integer("--max-iterations", "N", "The most iterations of one search.");

    public static Option<bool> Json { get; } = Opt.Flag("--json", "Print the result as JSON.");

    public static Option<string?> Backend { get; } =
        Opt.Choice(
            "--backend",
            "The C core or its C# twin (default: native if it loads).",
            "auto",
            "native",
            "managed"
        );

    public static Option<string?> Blas { get; } =
        Opt.Text("--blas", "NAME", "The native backend's BLAS: auto, mkl, openblas, none or a library's path.");

    public static Option<string?> Isa { get; } =
        Opt.Choice(
            "--isa",
            "The native kernels' build (default: the widest).",
            "auto",
            "baseline",
            "avx2",
            "avx512",
            "neon"
        );

    public static Option<int?> Threads { get; } =
        Opt.Integer("--threads", "N", "The most threads (default: all cores).");

    public static Option<int?> Seed { get; } =
        Opt.Integer("--seed", "N", "The seed of every random choice (default: 0).", int.MinValue);

    public static Option<bool> Quiet { get; } = Opt.Flag("--quiet", "Show no progress and no notes; warnings remain.");

    public static IReadOnlyList<Option> Everywhere { get; } = [Out, Json, Backend, Blas, Isa, Threads, Seed, Quiet];
}
