using System.Runtime.InteropServices;
using System.Text;
using NativeKalman.Cli;
using NativeKalman.Cli.Commands;

var interrupt = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var onHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);

// SIGXFSZ. A write past the limit on a file's size is to fail like any other, and not to kill the process.
using var onFileLimit = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create((PosixSignal)25, signal => signal.Cancel = true);

// Raw streams: Console's readers and writers take the locale's encoding, and its reader edits lines on a terminal.
var errors = new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true };
var host = new Host(Console.OpenStandardInput(), new StandardOutput(), errors)
{
    TerminalWidth =
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb"
            ? null
            : () => Console.WindowWidth,
    OwnsProcess = true,
    Interrupt = interrupt.Token,
};
return App.Run(args, host, CommandList.Create);

void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    interrupt.Cancel();
}
