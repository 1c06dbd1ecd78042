using System.CommandLine;
using System.CommandLine.Parsing;

namespace NativeKalman.Cli;

/// <summary>
/// Everything that one run of a command works with: its options, its backend, its inputs and its results.
/// </summary>
internal sealed class Invocation : IDisposable
{
    private Backend? backend;

    public Invocation(IReadOnlyList<string> words, ParseResult parsed, Host host)
    {
        (Words, Parsed, Host) = (words, parsed, host);
        Messages = new Messages(host, Has(CommonOptions.Quiet));
        Outputs = new OutputFiles(host, Messages);
        Inputs = new Inputs(this);
        Results = new Results(this);
    }

    /// <summary>The arguments as they were given.</summary>
    public IReadOnlyList<string> Words { get; }

    public ParseResult Parsed { get; }

    public Host Host { get; }

    public Messages Messages { get; }

    public Inputs Inputs { get; }

    public Results Results { get; }

    public OutputFiles Outputs { get; }

    public Backend Backend => backend ??= BackendChoice.Choose(this);

    public IProgress<WorkProgress>? Progress => Messages;

    public CancellationToken Cancellation => Host.Interrupt;

    public int? Threads => Get(CommonOptions.Threads);

    public int Seed => Get(CommonOptions.Seed) ?? 0;

    public ReportOptions ReportOptions =>
        new()
        {
            DataName = Inputs.DataName,
            TimeLabel = Inputs.TimeLabel,
            Engine = new() { Backend = Backend, Threads = Threads },
            Progress = Progress,
            CancellationToken = Cancellation,
        };

    /// <summary>The options on the command line.</summary>
    public IEnumerable<OptionResult> Given =>
        Parsed.CommandResult.Children.OfType<OptionResult>().Where(result => !result.Implicit);

    /// <summary>
    /// An option's value; null or false if it is absent. Two kinds may each declare one of the same name.
    /// </summary>
    public T? Get<T>(Option<T> option) =>
        Given.FirstOrDefault(given => given.Option.Name == option.Name) is { } result
            ? result.GetValueOrDefault<T>()
            : default;

    public bool Has(Option option) => Given.Any(given => given.Option.Name == option.Name);

    /// <summary>
    /// Refuses any of the options that is present. The reason goes on from "does not apply": "with --stream".
    /// </summary>
    public void Refuse(string reason, params IEnumerable<Option> options)
    {
        if (options.FirstOrDefault(Has) is { } option)
        {
            throw new UsageException($"{option.Name} does not apply {reason}.");
        }
    }

    /// <summary>A method's options with the common ones filled in.</summary>
    public TOptions Configure<TOptions>(TOptions options)
        where TOptions : FitOptions =>
        options with
        {
            Backend = Backend,
            Threads = Threads,
            Seed = Seed,
            MaxIterations = Get(CommonOptions.MaxIterations) ?? options.MaxIterations,
        };

    public void Dispose()
    {
        Outputs.Dispose();
        Messages.Dispose();
    }
}
