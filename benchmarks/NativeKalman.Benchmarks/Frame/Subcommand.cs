namespace NativeKalman.Benchmarks.Frame;

/// <summary>A benchmark or study. <paramref name="Run"/> takes the arguments that follow its name.</summary>
internal sealed record Subcommand(string Name, string Description, Action<string[]> Run)
{
    public Subcommand(string name, string description, Action run)
        : this(name, description, _ => run()) { }
}
