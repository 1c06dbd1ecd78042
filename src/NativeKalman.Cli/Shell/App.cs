using System.CommandLine;

namespace NativeKalman.Cli;

/// <summary>One run of nkalman, from its arguments to its exit status.</summary>
internal static class App
{
    // Work that does not notice Ctrl-C in this time, being inside one long call or waiting for input, is left behind.
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(300);

    public static int Run(string[] args, Host host, Func<Command[]> commands)
    {
        ParseResult parsed = CommandLine.Parse(args, commands);
        if (CommandLine.Mistake(parsed) is { } mistake)
        {
            using var messages = new Messages(host, quiet: true);
            messages.Error(CommandLine.WithHelpHint(mistake, parsed));
            return ExitStatus.Usage;
        }

        using var call = new Invocation(args, parsed, host);
        Task work = Task.Factory.StartNew(() => Execute(parsed, call), TaskCreationOptions.LongRunning);
        WaitHandle finished = ((IAsyncResult)work).AsyncWaitHandle;
        WaitHandle.WaitAny([finished, host.Interrupt.WaitHandle]);
        finished.WaitOne(Grace);
        if (work.IsCompletedSuccessfully)
        {
            return call.Results.Status;
        }

        if (host.Interrupt.IsCancellationRequested)
        {
            call.Messages.Last("interrupted.");
            return ExitStatus.Interrupted;
        }

        Exception error = work.Exception!.Flatten().InnerExceptions[0];
        string text = Failure.Describe(error, call);
        call.Messages.Error(error is UsageException ? CommandLine.WithHelpHint(text, parsed) : text);
        if (Environment.GetEnvironmentVariable("NKALMAN_TRACE") == "1")
        {
            host.Errors.WriteLine(PlainText.Lines(error.ToString()));
        }

        return error is UsageException ? ExitStatus.Usage : ExitStatus.Failed;
    }

    private static void Execute(ParseResult parsed, Invocation call)
    {
        if (parsed.Action is null && parsed.CommandResult.Command is CliCommand command)
        {
            call.Outputs.Reserve(parsed.CommandResult, command.Updates);
            command.Run(call);
        }
        else
        {
            call.Outputs.WriteText(null, CommandLine.Help(parsed));
        }
    }
}
