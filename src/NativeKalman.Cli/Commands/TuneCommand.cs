using System.Text.Json.Nodes;

namespace NativeKalman.Cli.Commands;

/// <summary>nkalman tune.</summary>
internal sealed class TuneCommand : CliCommand
{
    public TuneCommand()
        : base(
            "tune",
            "Measure the matrix orders from which this machine's BLAS is faster than the core's own kernels.",
            "nkalman tune --out tuning.json",
            "nkalman tune --blas mkl --threads 8 --out tuning.json"
        )
    {
        Accept();
    }

    /// <summary>Each kind of work and its order, in the words of the summaries.</summary>
    public static (string Work, string From)[] Describe(BlasCrossovers crossovers) =>
        [
            ("products", Order(crossovers.Multiply)),
            ("triangular solves", Order(crossovers.TriangularSolve)),
            ("Cholesky", Order(crossovers.Cholesky)),
            ("SVD", Order(crossovers.Svd)),
            ("symmetric eigenproblems", Order(crossovers.SymmetricEigen)),
        ];

    public override void Run(Invocation call)
    {
        if (call.Get(CommonOptions.Backend) == "managed")
        {
            throw new UsageException("tune measures the native backend, not the managed one.");
        }

        // With crossovers of its own, since the file that the environment names may be the one still to be written.
        var defaults = new BlasCrossovers();
        Backend backend = BackendChoice.Native(call, call.Get(CommonOptions.Blas) ?? "auto", defaults);
        if (backend.Blas is null)
        {
            throw new BackendUnavailableException("there is no BLAS to measure; nkalman info says where it looked.");
        }

        var tuning = BlasTuning.Measure(backend, call.Progress, call.Cancellation);
        Summary summary = new Summary()
            .Facts([
                ("BLAS", backend.Blas.ToString()),
                ("Its threads", tuning.Threads is int threads ? Format.Count(threads) : "unknown"),
            ])
            .Table(
                ["work", "to the BLAS from order", "default"],
                Describe(tuning.Crossovers)
                    .Zip(Describe(defaults), (found, usual) => new[] { found.Work, found.From, usual.From })
            )
            .Paragraph("To use them, save them with --out FILE and name that file in NATIVEKALMAN_TUNING.")
            .With(JsonNode.Parse(tuning.ToJson())!.AsObject());
        if (call.Outputs.IsFile(CommonOptions.Out) || (call.Has(CommonOptions.Out) && !call.Has(CommonOptions.Json)))
        {
            call.Outputs.WriteText(CommonOptions.Out, tuning.ToJson());
            call.Results.Accompany(summary);
        }
        else
        {
            call.Results.Print(summary);
        }
    }

    private static string Order(int order) => order == BlasCrossovers.Never ? "never" : Format.Count(order);
}
