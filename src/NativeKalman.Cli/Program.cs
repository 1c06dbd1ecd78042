using System.Runtime.InteropServices;
using NativeKalman.Cli;
using NativeKalman.Cli.Commands;

WarmUp.Start();
var interrupt = new CancellationTokenSource();
var ended = new ManualResetEventSlim();

// On Windows these are Ctrl-C, a shutdown, the closing of the console, and Ctrl-Break.
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
using var onHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);
using var onBreak = OperatingSystem.IsWindows() ? PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Stop) : null;

// SIGXFSZ. A write past the limit on a file's size is to fail like any other, and not to kill the process.
using var onFileLimit = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create((PosixSignal)25, signal => signal.Cancel = true);

int status = App.Run(args, ProcessHost.Create(interrupt.Token), CommandList.Create);
ended.Set();
return status;

void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    interrupt.Cancel();
    if (OperatingSystem.IsWindows() && signal.Signal is (PosixSignal.SIGHUP or PosixSignal.SIGTERM))
    {
        // Windows ends the process as soon as this returns, and the drafts are still to be removed.
        ended.Wait(TimeSpan.FromSeconds(2));
    }
}
