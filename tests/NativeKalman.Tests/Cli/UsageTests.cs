using System.CommandLine;
using System.Globalization;
using NativeKalman.Cli;
using NativeKalman.Cli.Commands;

namespace NativeKalman.Tests.Cli;

public sealed class UsageTests
{
    public static TheoryData<string> Commands
    {
        get
        {
            Command root = CommandLine.Parse([], CommandList.Create).RootCommandResult.Command;
            return [.. Names(root)];

            static IEnumerable<string> Names(Command command) =>
                command.Subcommands.SelectMany(Names).Select(name => $"{command.Name} {name}").Prepend(command.Name);
        }
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Help_HasExamplesThatParse(string command)
    {
        Nkalman help = Nkalman.Run([.. command.Split(' ')[1..], "--help"]).Succeeds();
        string[] examples = help.Output.Split("Examples:\n")[1].Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal("", help.Errors);
        Assert.NotEmpty(examples);
        Assert.All(examples, example =>
        {
            string call = example.Split(" | ").Single(part => part.Contains(command, StringComparison.Ordinal));
            string[] words = call.Split([" > ", " < "], StringSplitOptions.None)[0].Trim().Split(' ');
            Assert.Null(CommandLine.Mistake(CommandLine.Parse(words[1..], CommandList.Create)));
        });
    }

    [Fact]
    public void Version_IsTheLibrarys() =>
        Assert.Equal(
            $"nkalman {typeof(Backend).Assembly.GetName().Version!.ToString(3)}\n",
            Nkalman.Run("--version").Succeeds().Output
        );

    [Theory]
    [InlineData("", "must be followed by one of fit, score")]
    [InlineData("smoth m d", "did you mean smooth?")]
    [InlineData("fit arima d", "'arima' is not known")]
    [InlineData("score m", "DATA is missing")]
    [InlineData("score m d e", "'e' is one argument too many")]
    [InlineData("score m --jsno", "no option --jsno; did you mean --json?")]
    [InlineData("score m d --colums=a", "did you mean --columns?")]
    [InlineData("score m d --out", "--out needs a value")]
    [InlineData("score m d --out --json", "--out needs a value")]
    [InlineData("score m d --report -", "--report needs the name of a file")]
    [InlineData("score m d --seed 1 --seed 2", "--seed is given more than once")]
    [InlineData("score m d --threads 0", "--threads is '0'; it must be a whole number from 1 up")]
    [InlineData("score m d --seed 1.5", "--seed is '1.5'")]
    [InlineData("score m d --backend gpu", "one of auto, native, managed")]
    [InlineData("info --backend managed --isa avx2", "not the managed one")]
    public void AMistake_IsOneLineAndStatus2(string line, string words)
    {
        Nkalman run = Nkalman.Run(line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        run.Fails(2, words, "--help'");
        Assert.Equal(1, run.Errors.Count(c => c == '\n'));
    }

    [Theory]
    [InlineData("3", new[] { 3 })]
    [InlineData("1..4", new[] { 1, 2, 3, 4 })]
    [InlineData("5,1..2,5", new[] { 5, 1, 2 })]
    public void Sizes_AreNumbersRangesOrLists(string text, int[] expected) =>
        Probe.Run(call => Assert.Equal(expected, call.Get(Probe.Sizes)), "--sizes", text).Succeeds();

    [Theory]
    [InlineData("--sizes", "4..1")]
    [InlineData("--sizes", "0")]
    [InlineData("--sizes", "1..2147483647")]
    [InlineData("--sizes", "1,,2")]
    [InlineData("--periods", "NaN")]
    [InlineData("--periods", "1e999")]
    [InlineData("--periods", "1,-2")]
    public void ABadNumber_IsRefused(string option, string text) =>
        Probe.Run(_ => { }, option, text).Fails(2, $"{option} is '{text}'");

    [Fact]
    public void Numbers_ReadTheSameUnderADecimalComma()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (",", ".");
        CultureInfo.CurrentCulture = culture;
        Probe.Run(call => Assert.Equal([1.5, 24], call.Get(Probe.Periods)!), "--periods", "1.5,24").Succeeds();
    }

    [Fact]
    public void Info_NamesTheBackendThatWasAskedFor()
    {
        Assert.Equal(
            "managed",
            (string?)Nkalman.Run("info", "--backend", "managed", "--json").Succeeds().Json["backend"]
        );
        TestBackends.Get("native");
        var native = Nkalman.Run("info", "--isa", "baseline", "--blas", "none", "--json").Succeeds().Json;
        Assert.Equal("native baseline none", $"{native["backend"]} {native["isa"]} {native["blas"]}");
    }

    [Fact]
    public void ABlasThatWasNamed_NeverFallsBack()
    {
        TestBackends.Get("native");
        using var folder = new Scratch();
        Nkalman.Run("info", "--blas", folder["libabsent.so"]).Fails(1, "libabsent.so");
    }

    [Fact]
    public void AFaultOfOurOwn_IsOneLineToo()
    {
        Nkalman run = Probe.Run(_ => throw new InvalidOperationException("two\nlines"));
        Assert.Equal(1, run.Status);
        Assert.Matches(
            @"^nkalman: error: a fault in nkalman itself \(InvalidOperationException: two lines\)[^\n]*\n\z",
            run.Errors
        );
    }

    [Fact]
    public void TheLibrarysErrors_LoseTheirParameterNames() =>
        Assert.Equal(
            "nkalman: error: The rank is too large.\n",
            Probe.Run(call => throw new ArgumentOutOfRangeException(nameof(call), 7, "The rank is too large.")).Errors
        );
}
