using System.IO.Compression;
using System.Text;
using NativeKalman.IO;
using NativeKalman.Tests.Cli;
using NativeKalman.Tests.Tables;

namespace NativeKalman.Tests.Tool;

/// <summary>
/// The same three rows in each format, each read by a fresh process, give the likelihood known by hand.
/// </summary>
public sealed class FormatTests : IDisposable
{
    private const string Name = "Höhe €";
    private const string Text = $"time,{Name}\n2024-01-01,1.0\n2024-01-02,2.0\n2024-01-03,3.0\n";

    private static readonly Dictionary<string, Func<byte[]>> Formats = new()
    {
        ["utf8.csv"] = () => Encoding.UTF8.GetBytes(Text),
        ["utf16.txt"] = () => Encoding.Unicode.GetBytes("\uFEFF" + Text.Replace(',', '\t')),
        ["windows.csv"] = () =>
            CodePagesEncodingProvider
                .Instance.GetEncoding(1252)!
                .GetBytes(Text.Replace(',', ';').Replace('.', ',').ReplaceLineEndings("\r\n")),
        ["packed.csv.gz"] = () => Gzip(Encoding.UTF8.GetBytes(Text)),
        ["table.parquet"] = Parquet,
        ["book.xlsx"] = () =>
            Workbook.Of(
                (
                    "Data",
                    [
                        ["time", Name],
                        .. Enumerable
                            .Range(1, 3)
                            .Select(day => new object[] { new DateTime(2024, 1, day), (double)day }),
                    ]
                )
            ),
    };

    private readonly Scratch folder = new();

    public FormatTests() =>
        folder.Write("level.json", Level.Model.Replace("\"y\"", $"\"{Name}\"", StringComparison.Ordinal));

    public static TheoryData<string> Files => [.. Formats.Keys];

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Files))]
    public void AFile_IsRead(string file)
    {
        File.WriteAllBytes(folder[file], Formats[file]());
        AssertScore(ToolProcess.Run(folder.Root, $"score level.json {file} --json"));
    }

    [Theory]
    [InlineData("utf8.csv")]
    [InlineData("book.xlsx")]
    [InlineData("table.parquet")]
    public void APipe_IsRead(string file) =>
        AssertScore(ToolProcess.Run(folder.Root, "score level.json - --json", Formats[file]()));

    [Fact]
    public void GzipThatIsCutShort_IsRefused() =>
        ToolProcess.Run(folder.Root, "score level.json -", Formats["packed.csv.gz"]()[..^6]).Fails(1, "gzip");

    private static void AssertScore(Nkalman run) =>
        Assert.Equal(Level.LogLikelihood, (double)run.Succeeds().Json["logLikelihood"]!, 1e-10);

    private static byte[] Parquet()
    {
        using var bytes = new MemoryStream();
        var writer = TableWriter.For(".parquet", bytes);
        writer.WriteSeries(new Upload(Text).Table().Series);
        writer.Complete();
        return bytes.ToArray();
    }

    private static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }
}
