extern alias Library;

using System.IO.Compression;
using System.Text;
using NativeKalman.Persistence;
using JsonOutput = Library::NativeKalman.Persistence.JsonOutput;

namespace NativeKalman.Tests.Persistence;

/// <summary>The reader under all our JSON files, with a format of the test's own.</summary>
public sealed class JsonFileTests
{
    private const string Good = """{ "name": "Ängö €", "size": 2, "part": { "matrix": [[1, 2], [3, 4.5]] } }""";

    public static TheoryData<string> Forms =>
        ["utf-8 marked", "utf-16", "utf-16 marked", "utf-16BE", "utf-16BE marked", "windows-1252", "gzip", "by hand"];

    [Theory]
    [MemberData(nameof(Forms))]
    public void EveryFormOfAFile_ReadsTheSame(string form) => Assert.Equal(("Ängö €", 2, 3.0), Load(Save(form)));

    [Theory]
    [InlineData("\"size\": 2", "\"size\": \"2\"", "size is \"2\"; it must be a whole number.")]
    [InlineData("\"size\": 2", "\"size\": 2.5", "size is 2.5; it must be a whole number.")]
    [InlineData("\"size\": 2", "\"size\": 1e300", "size is 1e300; it must be at most 100.")]
    [InlineData("\"size\": 2", "\"size\": 2, \"size\": 3", "size is given twice.")]
    [InlineData("\"size\"", "\"szie\"", "szie is not a known field; did you mean size?")]
    [InlineData("\"size\"", "\"colour\"", "colour is not a known field; the fields here are name, size, part.")]
    [InlineData("\"matrix\"", "\"Matrix\"", "part.Matrix is not a known field; did you mean matrix?")]
    [InlineData("\"name\": \"Ängö €\",", "", "name is missing.")]
    [InlineData("\"Ängö €\"", "\"\\ud800\"", "name holds a \\u escape that is half a character.")]
    [InlineData("4.5", "1e999", "part.matrix[1][1] is 1e999; it must be a finite number.")]
    [InlineData("4.5", "null", "part.matrix[1][1] is null; it must be a finite number.")]
    [InlineData("4.5", "NaN", "in part.matrix[1][1]")]
    [InlineData("4.5", "4,5", "part.matrix[1] has 3 entries but part.matrix[0] has 2")]
    [InlineData("[[1, 2], [3, 4.5]]", "[1, 2]", "part.matrix[0] is 1; it must be a list of numbers")]
    [InlineData("[[1, 2], [3, 4.5]]", "[[]]", "part.matrix is empty")]
    [InlineData("2, \"part\"", "2\n\"part\"", "broken at line 2, column 1, after size")]
    [InlineData("4.5]] } }", "", "ends too early, in part.matrix[1][1]")]
    [InlineData(Good, " ", "the file is empty.")]
    [InlineData(Good, "time,y", "this is not a JSON file.")]
    [InlineData(Good, "[]", "the content is a list; it must be an object")]
    public void AFault_NamesTheFileAndTheField(string good, string bad, string words) =>
        Refused(new MemoryStream(Encoding.UTF8.GetBytes(Good.Replace(good, bad))), words);

    [Fact]
    public void AFileCutAnywhere_SaysSo()
    {
        byte[] whole = Encoding.UTF8.GetBytes(Good),
            zipped = Save("gzip");
        Assert.All(Enumerable.Range(1, whole.Length - 1), count =>
            Refused(new MemoryStream(whole, 0, count), "ends too early")
        );
        Refused(new MemoryStream(zipped, 0, zipped.Length / 2), "");
    }

    [Fact]
    public void DeepNesting_IsRefused() =>
        Refused(new MemoryStream(Encoding.UTF8.GetBytes(new string('[', 1_000_000))), "deeper than the limit of 64");

    [Fact]
    public void AHugeFile_IsRefusedWithoutBeingRead()
    {
        using var folder = new Scratch();
        using FileStream file = File.Create(folder["huge.json"]);
        file.SetLength(JsonBytes.MaxBytes + 1L);
        Refused(file, "larger than the limit of 256 MiB");
        Assert.InRange(file.Position, 0, 1 << 20);
    }

    [Fact]
    public void Numbers_ReadBackExactly()
    {
        var random = new Random(1);
        double[] numbers =
        [
            -0.0,
            double.Epsilon,
            double.MaxValue,
            1e21,
            0.1,
            .. Enumerable
                .Range(0, 2000)
                .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64()))
                .Where(double.IsFinite),
        ];
        double[] read = JsonFile.Parse(JsonOutput.Text(JsonOutput.Numbers(numbers)), "f", input => input.Numbers());
        Assert.Equal(numbers.Select(BitConverter.DoubleToInt64Bits), read.Select(BitConverter.DoubleToInt64Bits));
    }

    private static (string, int, double) Load(byte[] bytes) => JsonFile.Load(new MemoryStream(bytes), "f.json", Read);

    private static (string, int, double) Read(JsonInput input)
    {
        JsonFields fields = input.Fields();
        return (
            fields["name"].Text(),
            fields.Optional("size")?.Integer(1, 100) ?? 1,
            fields["part"].Fields()["matrix"].Matrix()[1, 0]
        );
    }

    private static void Refused(Stream stream, string words)
    {
        string message = Assert.Throws<InvalidDataException>(() => JsonFile.Load(stream, "f.json", Read)).Message;
        Assert.StartsWith("f.json: ", message, StringComparison.Ordinal);
        Assert.Contains(words, message, StringComparison.Ordinal);
    }

    private static byte[] Save(string form)
    {
        switch (form.Split(' '))
        {
            case ["gzip"]:
                var packed = new MemoryStream();
                using (var zip = new GZipStream(packed, CompressionMode.Compress))
                {
                    zip.Write(Encoding.UTF8.GetBytes(Good));
                }

                return packed.ToArray();
            case ["by", "hand"]:
                return Encoding.UTF8.GetBytes(
                    "// Mine.\r\n" + Good.Replace("4.5]", "4.5, /* last */ ],").Replace("2, \"", "2.0,\r\n\t\"")
                );
            case var words:
                Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(words[0])
                    ?? Encoding.GetEncoding(words[0]);
                return encoding.GetBytes(words.Length > 1 ? $"\uFEFF{Good}" : Good);
        }
    }
}
