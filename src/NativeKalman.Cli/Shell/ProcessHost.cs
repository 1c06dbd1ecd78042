using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;
using NativeKalman.Persistence;

namespace NativeKalman.Cli;

/// <summary>The process's own standard streams and terminal, as a <see cref="Host"/>.</summary>
internal static partial class ProcessHost
{
    private const int Input = 0;
    private const int Output = 1;
    private const int Errors = 2;

    // Raw streams: Console's readers and writers take the locale's encoding, and its reader edits lines on a terminal.
    public static Host Create(CancellationToken interrupt)
    {
        Encoding utf8 = new UTF8Encoding(false),
            onScreen = utf8;
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            // A console shows UTF-16 whatever its code page, which this leaves as it is.
            Console.OutputEncoding = onScreen = new UnicodeEncoding(bigEndian: false, byteOrderMark: false);
        }

        Stream output =
            IsClosed(Output) ? new ClosedOutput()
            : Console.IsOutputRedirected ? new StandardOutput(Handle(Output))
            : new TerminalStream(Console.OpenStandardOutput(), onScreen);
        bool showsErrors = !Console.IsErrorRedirected;
        TextWriter errors = IsClosed(Errors)
            ? TextWriter.Null
            : new StreamWriter(Console.OpenStandardError(), showsErrors ? onScreen : utf8) { AutoFlush = true };
        return new Host(IsClosed(Input) ? null : Console.OpenStandardInput(), output, errors)
        {
            InputFile = FileStatus.Of(Handle(Input)),
            OutputFile = FileStatus.Of(Handle(Output)),
            TerminalWidth =
                showsErrors && Environment.GetEnvironmentVariable("TERM") != "dumb" ? () => Console.WindowWidth : null,
            OwnsProcess = true,
            Interrupt = interrupt,
        };
    }

    // Windows numbers the three streams -10, -11 and -12.
    private static SafeFileHandle Handle(int stream) =>
        new(OperatingSystem.IsWindows() ? GetStdHandle(-10 - stream) : stream, ownsHandle: false);

    // The runtime takes the number of a closed stream for a pipe of its own, which a read would wait on for ever. That
    // pipe is marked close-on-exec, as no descriptor that was inherited can be.
    private static bool IsClosed(int stream)
    {
        const int GetFlags = 1,
            CloseOnExec = 1;
        return OperatingSystem.IsWindows()
            ? GetStdHandle(-10 - stream) is 0 or -1
            : (DescriptorControl(stream, GetFlags) & CloseOnExec) != 0;
    }

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int DescriptorControl(int descriptor, int command);

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int stream);

    private sealed class ClosedOutput : WriteOnlyStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("it is closed");
    }
}
