using System.Text;
using NativeKalman.Cli.Tables;
using NativeKalman.IO;

namespace NativeKalman.Tests.Tables;

public sealed class StreamTests
{
    [Theory]
    [InlineData("time,a,b\n|0,1.5,\n|1,2,3\n")]
    [InlineData("time,a,b\r\n|0,1.5,\r\n|1,2,3\r\n")]
    [InlineData("# A logger\n|time;a;b\n|2024-01-01;1,5;NA\n|2024-01-02;2;3\n")]
    [InlineData("a\tb\n|1.5\t\n|2\t3\n")]
    [InlineData("time a b\n|0 1.5 NA\n|1 2 3\n")]
    [InlineData("time,sky,a,b\n|0,dry,1.5,\n|1,wet,2,3\n")]
    public void EachRow_IsGivenBeforeTheNextArrives(string lines)
    {
        var pipe = new Pipe(lines.Split('|'));
        using SeriesRows stream = new Upload(() => pipe).Reader.OpenStream("-");
        Assert.Equal(["a", "b"], stream.Names);
        Assert.True(stream.Read());
        Assert.Equal(("1.5 _", 1), (Upload.Show(stream.Values), pipe.Waiting));
        Assert.True(stream.Read());
        Assert.Equal("2 3", Upload.Show(stream.Values));
        Assert.False(stream.Read());
    }

    [Theory]
    [InlineData("a,b\n|,\n|1,2\n", "_ _ 1 2")]
    [InlineData("a,b\n|NA,NA\n|1,2\n", "_ _ 1 2")]
    [InlineData("time,a\n|0,\n|1,2\n", "_ 2")]
    [InlineData("5,6\n|1,2\n", "5 6 1 2")]
    [InlineData("time,a\n|0,1.234\n|1,2.5\n", "1.234 2.5")]
    public void APipe_GivesTheValuesThatAFileDoes(string lines, string expected)
    {
        Assert.Equal(expected, Upload.Show(new Upload(lines.Replace("|", "")).Table().Series.Values.Span));
        Assert.Equal(expected, ReadAll(new Upload(() => new Pipe(lines.Split('|'))).Reader));
    }

    [Theory]
    [InlineData("time,a\n|0,1\n|1,oops\n", "row 3, column 'a'")]
    [InlineData("time,a\n|0,1\n|soon,2\n", "row 3, column 'time'")]
    [InlineData("time,a\n|0,1\n|1,2,3\n", "row 3: there are 3 cells")]
    [InlineData("time,series,value\n|0,a,1\n", "a long table cannot be read as a stream")]
    public void ABadRow_IsNamed(string lines, string words) =>
        new Upload(() => new Pipe(lines.Split('|'))).IsRefused(words, ReadAll);

    [Theory]
    [InlineData("time,a\n|1,1\n|0,2\n", "row 3 is earlier")]
    [InlineData("time,a\n|0,1\n|1,-9999\n", "--missing -9999")]
    [InlineData("time,a,b\n|0,1,off\n|1,2,3\n", "row 3 has a number")]
    public void ADoubt_IsAWarning(string lines, string words)
    {
        var file = new Upload(() => new Pipe(lines.Split('|')));
        ReadAll(file.Reader);
        file.Warned(words);
    }

    internal static string ReadAll(TableReader reader)
    {
        using SeriesRows stream = reader.OpenStream("-");
        var values = new List<double>();
        while (stream.Read())
        {
            values.AddRange(stream.Values);
        }

        return Upload.Show([.. values]);
    }

    /// <summary>Gives at most one piece a read, as a pipe does whose writer is slow.</summary>
    private sealed class Pipe(string[] pieces) : MemoryStream
    {
        private ReadOnlyMemory<byte> rest;

        public int Waiting { get; private set; } = pieces.Length;

        public override bool CanSeek => false;

        public override int Read(Span<byte> buffer)
        {
            rest = rest.IsEmpty && Waiting > 0 ? Encoding.UTF8.GetBytes(pieces[^Waiting--]) : rest;
            int count = Math.Min(rest.Length, buffer.Length);
            rest.Span[..count].CopyTo(buffer);
            rest = rest[count..];
            return count;
        }
    }
}
