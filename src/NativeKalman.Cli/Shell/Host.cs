using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>What a run has of the outside world: the process's standard streams, or a test's.</summary>
internal sealed record Host(Stream? Input, Stream Output, TextWriter Errors)
{
    /// <summary>The file behind <see cref="Input"/>, if the system tells.</summary>
    public FileStatus? InputFile { get; init; }

    /// <summary>The file behind <see cref="Output"/>, if the system tells.</summary>
    public FileStatus? OutputFile { get; init; }

    /// <summary>Gives the columns of the terminal that shows <see cref="Errors"/>; null if there is none.</summary>
    public Func<int>? TerminalWidth { get; init; }

    /// <summary>Whether the run may change settings of the whole process, such as OpenBLAS's thread count.</summary>
    public bool OwnsProcess { get; init; }

    /// <summary>Signalled by Ctrl-C.</summary>
    public CancellationToken Interrupt { get; init; }

    /// <summary>Standard input, which is null if the process was started with it closed.</summary>
    public Stream RequiredInput() =>
        Input ?? throw new IOException("standard input is closed; pipe something into it, or name a file.");
}
