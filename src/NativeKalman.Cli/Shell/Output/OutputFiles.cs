using System.CommandLine.Parsing;
using System.Text;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>Where a run's results go. A file appears whole or not at all, whenever the run is given up.</summary>
internal sealed class OutputFiles(Host host, Messages messages) : IDisposable
{
    // EPIPE, and Windows' ERROR_BROKEN_PIPE and ERROR_NO_DATA.
    private static readonly int[] BrokenPipe = [32, unchecked((int)0x8007006D), unchecked((int)0x800700E8)];

    // Formats that a user may expect from a file's name.
    private static readonly string[] Unwritten =
    [
        ".xlsx",
        ".xls",
        ".ods",
        ".gz",
        ".zip",
        ".nc",
        ".pdf",
        ".png",
        ".svg",
        ".docx",
    ];

    private readonly Dictionary<FileOption, (string Path, bool IsDevice, AtomicFile File)> files = [];
    private readonly Lock gate = new();
    private bool closed;

    public static bool IsClosedPipe(IOException error) => BrokenPipe.Contains(error.HResult);

    /// <summary>Whether the option sends its result elsewhere than to standard output.</summary>
    public bool IsFile(FileOption option) => files.ContainsKey(option);

    /// <summary>The file that the option sends its result to; null for standard output.</summary>
    public string? PathOf(FileOption option) => files.GetValueOrDefault(option).Path;

    /// <summary>
    /// Refuses, before any work, an output that cannot be written or would replace another file of the run than
    /// that of the option <paramref name="updated"/>.
    /// </summary>
    public void Reserve(CommandResult command, string? updated)
    {
        List<RunFile> named = RunFile.Of(command, host);
        if (named.Exists(file => file.Option == CommonOptions.Report && file.IsStandard))
        {
            throw new UsageException("--report needs the name of a file, such as report.html.");
        }

        if (named.Exists(file => !file.IsOutput && file.Descriptor == "0"))
        {
            host.RequiredInput();
        }

        named.RemoveAll(file => file.IsOutput && (file.IsStandard || file.Descriptor == "1"));
        RefuseTwins(named, updated);
        foreach (RunFile output in named.Where(file => file.IsOutput))
        {
            (_, string path, FileOption? option) = output;
            if (Path.GetExtension(path).ToLowerInvariant() is var ending && Unwritten.Contains(ending))
            {
                string format = option == CommonOptions.Report ? "HTML" : "plain text";
                messages.Warn($"{path} will hold {format}, whatever its name; nkalman writes no {ending} files.");
            }

            var file = new AtomicFile(path);
            Guarded(() => files.Add(option!, (path, output.Status?.IsCharacterDevice == true, file)));
        }
    }

    /// <summary>
    /// Writes to the option's file, or without one to standard output. A reader that goes away ends the writing,
    /// and is no error.
    /// </summary>
    public void Write(FileOption? option, Action<Stream> write)
    {
        (_, bool isDevice, AtomicFile? file) = option is null ? default : files.GetValueOrDefault(option);
        try
        {
            Stream target = new NamedOutput(host.Output, "standard output");
            Guarded(() => target = file?.Stream ?? target);

            // A device that is named, such as /dev/tty, may be a terminal.
            target = isDevice ? new TerminalStream(target, Encoding.UTF8) : target;
            write(new Sink(target, file is null || isDevice ? messages.ClearProgress : null, host.Interrupt));
            Guarded(() => file?.Commit());
        }
        catch (IOException error) when (IsClosedPipe(error)) { }
    }

    public void WriteText(FileOption? option, string text)
    {
        if (
            option is not null
            && PathOf(option) is { } path
            && path.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase)
        )
        {
            messages.Warn($"{path} will hold plain text, whatever its name; only a table can be written as Parquet.");
        }

        Write(option, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
    }

    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            foreach ((_, _, AtomicFile file) in files.Values)
            {
                file.Dispose();
            }
        }
    }

    private void RefuseTwins(List<RunFile> named, string? updated)
    {
        var standardOutput = RunFile.StandardOutput(host);
        if (
            named.Find(file => !(file.IsOutput && file.Descriptor is not null) && standardOutput.IsSameAs(file)) is
            { } shared
        )
        {
            throw new UsageException(
                $"standard output goes to the file that is also {Role(shared)}; send it elsewhere."
            );
        }

        foreach (RunFile output in named.Where(file => file.IsOutput))
        {
            bool MayReplace(RunFile other) => output.Option == CommonOptions.Out && other.Name == updated;
            if (
                named.Find(other => other.Name != output.Name && !MayReplace(other) && output.IsSameAs(other)) is
                { } twin
            )
            {
                throw new UsageException(
                    $"{output.Name} would overwrite {output.Given}, which is also {Role(twin)}; give another name."
                );
            }
        }

        static string Role(RunFile file) => file.IsStandard ? $"{file.Name}, through standard input" : file.Name;
    }

    // After Ctrl-C the working thread may still be running while the main one removes the drafts.
    private void Guarded(Action action)
    {
        lock (gate)
        {
            host.Interrupt.ThrowIfCancellationRequested();
            ObjectDisposedException.ThrowIf(closed, this);
            action();
        }
    }

    /// <summary>Stops at Ctrl-C, and leaves the stream beneath open.</summary>
    private sealed class Sink(Stream target, Action? beforeWrite, CancellationToken interrupt) : WriteOnlyStream
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            interrupt.ThrowIfCancellationRequested();
            beforeWrite?.Invoke();
            target.Write(buffer);
        }
    }
}
