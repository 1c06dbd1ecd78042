using System.CommandLine.Parsing;
using System.Text;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>Where a run's results go. A file appears whole or not at all, whenever the run is given up.</summary>
internal sealed class OutputFiles(Host host, Messages messages) : IDisposable
{
    private const int BrokenPipe = 32;

    // Formats that a user may expect from a file's name.
    private static readonly string[] Unwritten =
    [
        ".xlsx",
        ".xls",
        ".ods",
        ".gz",
        ".zip",
        ".parquet",
        ".nc",
        ".pdf",
        ".png",
        ".svg",
        ".docx",
    ];

    private readonly Dictionary<FileOption, (string Path, AtomicFile File)> files = [];
    private readonly Lock gate = new();
    private bool closed;

    public static bool IsClosedPipe(IOException error) => error.HResult == BrokenPipe;

    /// <summary>Whether the option sends its result elsewhere than to standard output.</summary>
    public bool IsFile(FileOption option) => files.ContainsKey(option);

    /// <summary>
    /// Refuses, before any work, an output that cannot be written or would replace another file of the run than
    /// that of the option <paramref name="updated"/>.
    /// </summary>
    public void Reserve(CommandResult command, string? updated)
    {
        var named = command
            .Children.Select<SymbolResult, (string Name, string Path, FileOption? Option)>(symbol =>
                symbol switch
                {
                    OptionResult { Option: FileOption or { HelpName: "FILE" }, Tokens: [var path] } given => (
                        given.Option.Name,
                        path.Value,
                        given.Option as FileOption
                    ),
                    ArgumentResult { Tokens: [var path] } argument => (argument.Argument.Name, path.Value, null),
                    _ => ("", FileOption.Standard, null),
                }
            )
            .ToList();
        if (named.Find(file => file.Option == CommonOptions.Report).Path == FileOption.Standard)
        {
            throw new UsageException("--report needs the name of a file, such as report.html.");
        }

        named.RemoveAll(file => file.Path == FileOption.Standard);
        if (named.Find(file => file.Path == "").Name is { } blank)
        {
            throw new UsageException($"{blank} is empty; give the name of a file.");
        }

        foreach ((string name, string path, FileOption? option) in named.Where(file => file.Option?.IsOutput == true))
        {
            string real = RealPath.Of(path);
            if (RealPath.IsDescriptor(real) && Path.GetFileName(real) == "1")
            {
                continue;
            }

            string? twin = named
                .Find(other =>
                    other.Name != name
                    && RealPath.Of(other.Path) == real
                    && !(option == CommonOptions.Out && other.Name == updated)
                )
                .Name;
            if (twin is not null && real != "/dev/null")
            {
                throw new UsageException($"{name} would overwrite {path}, which is also {twin}; give another name.");
            }

            if (Path.GetExtension(path).ToLowerInvariant() is var ending && Unwritten.Contains(ending))
            {
                string format = option == CommonOptions.Report ? "HTML" : "plain text";
                messages.Warn($"{path} will hold {format}, whatever its name; nkalman writes no {ending} files.");
            }

            var file = new AtomicFile(path);
            Guarded(() => files.Add(option!, (path, file)));
        }
    }

    /// <summary>
    /// Writes to the option's file, or without one to standard output. A reader that goes away ends the writing,
    /// and is no error.
    /// </summary>
    public void Write(FileOption? option, Action<Stream> write)
    {
        (string path, AtomicFile? file) =
            option is not null && files.TryGetValue(option, out var named) ? named : ("standard output", null);
        try
        {
            Stream target = host.Output;
            Guarded(() => target = file?.Stream ?? target);
            write(new Sink(target, path, file is null ? messages.ClearProgress : null, host.Interrupt));
            Guarded(() => Attribute(path, () => file?.Commit()));
        }
        catch (IOException error) when (IsClosedPipe(error)) { }
    }

    public void WriteText(FileOption? option, string text) =>
        Write(option, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public void Dispose()
    {
        lock (gate)
        {
            closed = true;
            foreach ((_, AtomicFile file) in files.Values)
            {
                file.Dispose();
            }
        }
    }

    private static void Attribute(string path, Action action)
    {
        try
        {
            action();
        }
        catch (IOException error)
        {
            throw AtomicFile.Failure(path, error);
        }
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

    /// <summary>Stops at Ctrl-C, names the file in errors, and leaves the stream beneath open.</summary>
    private sealed class Sink(Stream target, string path, Action? beforeWrite, CancellationToken interrupt)
        : WriteOnlyStream
    {
        public override void Write(ReadOnlySpan<byte> buffer)
        {
            interrupt.ThrowIfCancellationRequested();
            beforeWrite?.Invoke();
            try
            {
                target.Write(buffer);
            }
            catch (Exception error) when (AtomicFile.IsFailure(error))
            {
                throw AtomicFile.Failure(path, error);
            }
        }
    }
}
