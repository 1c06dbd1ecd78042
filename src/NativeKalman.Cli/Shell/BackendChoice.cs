namespace NativeKalman.Cli;

/// <summary>Makes the backend that --backend, --blas, --isa and --threads describe.</summary>
internal static class BackendChoice
{
    public static Backend Choose(Invocation call)
    {
        string? name = call.Get(CommonOptions.Backend);
        string blas = call.Get(CommonOptions.Blas) ?? "auto";
        bool wantsCore = blas is not ("auto" or "none") || Isa(call) is not null;
        if (name == "managed")
        {
            return wantsCore
                ? throw new UsageException("--blas and --isa set up the native backend, not the managed one.")
                : Backend.Managed;
        }

        try
        {
            return Native(call, blas);
        }
        catch (BackendUnavailableException error) when (name != "native" && !wantsCore)
        {
            call.Messages.Note($"using the managed backend, which is slower. {error.Message}");
            return Backend.Managed;
        }
    }

    public static Backend Native(Invocation call, string blas, BlasCrossovers? crossovers = null)
    {
        var backend = Backend.Create(
            new()
            {
                Blas = blas,
                InstructionSet = Isa(call),
                MklThreads = call.Threads,
                Crossovers = crossovers,
            }
        );
        if (call.Host.OwnsProcess && call.Threads is int threads)
        {
            backend.Blas?.SetOpenBlasThreads(threads);
        }

        return backend;
    }

    private static InstructionSet? Isa(Invocation call) =>
        Enum.TryParse(call.Get(CommonOptions.Isa), ignoreCase: true, out InstructionSet isa) ? isa : null;
}
