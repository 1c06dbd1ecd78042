using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using NativeKalman.Cli;
using NativeKalman.Cli.Commands;

namespace NativeKalman.Tests.Support;

/// <summary>One run of the command line inside the test's own process. Give it absolute paths.</summary>
internal sealed record Nkalman(int Status, string Output, string Errors)
{
    /// <summary>What --json printed.</summary>
    public JsonNode Json => JsonNode.Parse(Output)!;

    /// <summary>The cells of a table without quotes, its header first.</summary>
    public string[][] Cells => [.. Output.TrimEnd('\n').Split('\n').Select(line => line.Split(','))];

    public static Nkalman Run(params string[] args) => Pipe("", args);

    /// <summary>A run with text on standard input.</summary>
    public static Nkalman Pipe(string input, params string[] args) =>
        With(CommandList.Create, host => host with { Input = new MemoryStream(Encoding.UTF8.GetBytes(input)) }, args);

    /// <summary>A run of other commands, or in other surroundings.</summary>
    public static Nkalman With(
        Func<System.CommandLine.Command[]> commands,
        Func<Host, Host> adapt,
        params string[] args
    )
    {
        using var output = new MemoryStream();
        using var errors = new StringWriter(CultureInfo.InvariantCulture);
        int status = App.Run(args, adapt(new Host(Stream.Null, output, errors)), commands);
        return new Nkalman(status, Encoding.UTF8.GetString(output.ToArray()), errors.ToString());
    }

    public Nkalman Succeeds()
    {
        Assert.True(Status == 0, $"The status is {Status}: {Errors}");
        return this;
    }

    /// <summary>Asserts the status, no output, and a last line of errors that holds all the words.</summary>
    public void Fails(int status, params string[] words)
    {
        Assert.True(Status == status, $"The status is {Status}, not {status}: {Errors}");
        Assert.Equal("", Output);
        string line = Errors.TrimEnd('\n').Split('\n')[^1];
        Assert.StartsWith("nkalman: error: ", line, StringComparison.Ordinal);
        Assert.DoesNotContain("a fault in nkalman", line, StringComparison.Ordinal);
        Assert.All(words, word => Assert.Contains(word, line, StringComparison.Ordinal));
    }

    /// <summary>A column of the table as numbers; NaN where it is empty.</summary>
    public double[] Column(string name)
    {
        string[][] cells = Cells;
        int column = Array.IndexOf(cells[0], name);
        Assert.True(column >= 0, $"There is no column {name} in {string.Join(',', cells[0])}.");
        return
        [
            .. cells
                .Skip(1)
                .Select(row =>
                    row[column] == "" ? double.NaN : double.Parse(row[column], CultureInfo.InvariantCulture)
                ),
        ];
    }
}
