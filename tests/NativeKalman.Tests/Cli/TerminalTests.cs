using System.Globalization;
using NativeKalman.Cli;
using NativeKalman.Reports;

namespace NativeKalman.Tests.Cli;

public sealed class TerminalTests
{
    private static readonly TimeSpan Eventually = TimeSpan.FromSeconds(60);

    [Theory]
    [InlineData(0.25, 10, 80, "Fitting: [#####...............] 25%, about 30 s left")]
    [InlineData(0.1, 60, 40, "Fitting: 10%, about 9 min left")]
    [InlineData(0, 3, 80, "Fitting: 3 s so far")]
    [InlineData(double.NaN, 3, 10, "Fitting: ")]
    public void Progress_EstimatesWhatIsLeftAndFitsTheLine(
        double fraction,
        int seconds,
        int columns,
        string expected
    ) => Assert.Equal(expected, ProgressLine.Format(new("Fitting", fraction), TimeSpan.FromSeconds(seconds), columns));

    [Fact]
    public void OnATerminal_ProgressIsDrawnAndThenErased()
    {
        using var drawn = new ManualResetEventSlim();
        int Width()
        {
            drawn.Set();
            return 80;
        }

        Nkalman run = Probe
            .Run(
                call =>
                {
                    call.Progress!.Report(new("Fitting", 0.5));
                    Assert.True(drawn.Wait(Eventually));
                },
                host => host with { TerminalWidth = Width }
            )
            .Succeeds();
        Assert.StartsWith("\rFitting: [##########..........] 50%", run.Errors, StringComparison.Ordinal);
        Assert.Matches(@"\r {40,}\r$", run.Errors);
    }

    [Theory]
    [InlineData(false, "nkalman: note: a\nnkalman: warning: b\n")]
    [InlineData(true, "nkalman: warning: b\n")]
    public void OffATerminalOrWhenQuiet_ThereIsNoProgress(bool quiet, string expected)
    {
        Nkalman run = Probe
            .Run(
                call =>
                {
                    call.Progress!.Report(new("Fitting", 0.5));
                    Thread.Sleep(600);
                    call.Messages.Note("a");
                    call.Messages.Warn("b");
                },
                host => host with { TerminalWidth = quiet ? () => 80 : null },
                quiet ? ["--quiet"] : []
            )
            .Succeeds();
        Assert.Equal(expected, run.Errors);
    }

    [Fact]
    public void CtrlC_StopsEvenWorkThatIgnoresIt_AndLeavesTheOldFile()
    {
        using var folder = new Scratch();
        using var interrupt = new CancellationTokenSource();
        var released = new TaskCompletionSource();
        string path = folder.Write("a.csv", "old");
        Nkalman run = Probe.Run(
            call =>
                call.Results.Table(writer =>
                {
                    writer.WriteText(new string('x', 100_000));
                    interrupt.Cancel();
                    released.Task.Wait();
                }),
            host => host with { Interrupt = interrupt.Token },
            "--out",
            path
        );
        released.SetResult();
        Assert.Equal((130, "nkalman: interrupted.\n"), (run.Status, run.Errors));
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal(["a.csv"], folder.Names);
    }

    [Fact]
    public void Names_CannotSteerTheTerminal()
    {
        const string Name = "a\e[2J\u202Eb";
        Nkalman run = Probe
            .Run(call =>
            {
                call.Messages.Warn(Name);
                call.Results.Print(
                    new Summary()
                        .Heading(Name)
                        .Facts((Name, Name))
                        .Table(
                            [Name],
                            [
                                [Name],
                            ]
                        )
                );
            })
            .Succeeds();
        Assert.Equal("nkalman: warning: a\\u001b[2J\\u202eb\n", run.Errors);
        Assert.DoesNotContain(run.Output, c => c is '\e' or '\u202E');
    }

    [Fact]
    public void Tables_LineUpWithWideLettersAndSayWhatIsLeftOut()
    {
        Assert.Equal(
            "  name     sd\n  東京   1.25\n  Oslo  -10.5\n",
            TerminalLayout.Text(
                new Summary().Table(
                    ["name", "sd"],
                    [
                        ["東京", "1.25"],
                        ["Oslo", "-10.5"],
                    ]
                )
            )
        );
        var rows = Enumerable.Range(0, 500).Select(row => new[] { row.ToString(CultureInfo.InvariantCulture) });
        Assert.EndsWith(
            "Not shown: 460 more rows.\n",
            TerminalLayout.Text(new Summary().Table(["n"], rows)),
            StringComparison.Ordinal
        );
    }
}
