using System.Globalization;
using System.Text;
using NativeKalman.IO.Input;
using NativeKalman.IO.Storage;

namespace NativeKalman.Tests.Tables;

/// <summary>The packed columns give back every cell's text, and the number that .NET's parser finds in it.</summary>
public sealed class StorageTests
{
    [Fact]
    public void Numbers_AreThoseOfTheGeneralParser()
    {
        var random = new Random(1);
        var codec = new CellCodec();
        string[] formats = ["R", "F2", "F6", "E18", "e9", "G15", "F20"];

        // The last three lie on a tie between two doubles, and just beside it.
        string[] texts =
        [
            .. Enumerable
                .Range(0, 100_000)
                .Select(i =>
                    ((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-9, 12))).ToString(
                        formats[i % formats.Length],
                        CultureInfo.InvariantCulture
                    )
                ),
            "-0.0",
            "9999999999999999999",
            "4503599627370497.5",
            "4503599627370496.500",
            "4503599627370496.501",
        ];
        int direct = 0;
        foreach (string text in texts)
        {
            if (codec.TryGetNumber(codec.Encode(text), '.', out double value))
            {
                direct++;
                Assert.True(
                    BitConverter.DoubleToInt64Bits(double.Parse(text, CultureInfo.InvariantCulture))
                        == BitConverter.DoubleToInt64Bits(value),
                    text
                );
            }
        }

        Assert.InRange(direct, 0.7 * texts.Length, texts.Length);
    }

    [Fact]
    public void AnyText_ComesBackAsItWas()
    {
        const int Width = 3;
        const string Alphabet = "00123456789.-+eE:x é\0";
        var random = new Random(1);

        // There are more kinds of text here than a table has forms.
        string[] texts =
        [
            .. Enumerable
                .Range(0, 30_000 * Width)
                .Select(i => new string(
                    random.GetItems<char>(
                        i % Width == 0 ? Alphabet[..12] : Alphabet,
                        random.Next(i % 100 == 0 ? 400 : 26)
                    )
                )),
        ];
        var store = new CellStore(Width);
        foreach ((int row, string[] cells) in texts.Chunk(Width).Index())
        {
            Array.ConvertAll(cells, cell => store.Codec.Encode(cell)).CopyTo(store.NextRow());
            store.EndRow(line: (2 * row) + 5);
        }

        store.Complete();
        Assert.Equal(texts, texts.Select((_, i) => store.Text(i / Width, i % Width, new char[i % 40]).ToString()));
        Assert.Equal(60_003, store.LineOf(29_999));
    }

    [Theory]
    [InlineData(',', "\n")]
    [InlineData(';', "\r\n")]
    [InlineData('\t', "\n")]
    public void TheDirectPath_GivesTheCellsOfTheGeneralOne(char separator, string end)
    {
        var random = new Random(1);
        string[] pieces =
        [
            "",
            "",
            "1",
            "-7",
            "007",
            "1.5",
            "-0.25",
            ".",
            "-",
            "1e-5",
            "2E+07",
            "12345678901234567890123",
            "0.0000000000000000000001",
            "NA",
            "s1",
            "s22",
            "é",
            " ",
            "\ufeff",
            "#",
            "# x",
            "2024-01-31",
            "2024-01-31T06:00Z",
            "\"a\"",
            "\"1\"",
            "\"\"",
            $"\"a{separator}b\"",
            "\"a\"\"b\"",
            "\"a\nb\"",
            "x\"",
            separator == ',' ? "2" : "2,5",
        ];
        string Cell() =>
            pieces[random.Next(pieces.Length)] is var piece && random.Next(4) == 0 && !piece.Contains('"')
                ? piece + pieces[random.Next(20)]
                : piece;
        string[] lines = [.. Enumerable.Range(0, 5000).Select(_ => string.Join(separator, Cell(), Cell(), Cell()))];
        byte[] file = Encoding.UTF8.GetBytes(string.Join(end, lines.Prepend($"a{separator}b{separator}c")));
        RowSource Open() =>
            new(new MemoryStream(file), "", new() { Separator = separator, HeaderLine = 1 }, isLive: false, default);
        static string Show(Row row) => $"{row.Line}: {string.Join('|', row.Cells())}";
        using RowSource general = Open(),
            direct = Open();
        Assert.Equal(
            general.Rows().Where(row => row.Count > 0).Select(Show),
            RawTable.Read(direct, null).Rows.Select(Show)
        );
    }

    [Theory]
    [InlineData("yyyy-MM-dd")]
    [InlineData("yyyy-MM-dd HH:mm")]
    [InlineData("yyyy-MM-ddTHH:mm:ss.fff'Z'")]
    [InlineData("yyyy-MM-ddTHH:mm:sszzz")]
    public void IsoDates_AreThoseOfTheGeneralParser(string format)
    {
        var random = new Random(1);
        var codec = new CellCodec();
        for (int i = 0; i < 2000; i++)
        {
            string text = new DateTimeOffset(
                random.NextInt64(1L << 50, 1L << 61),
                TimeSpan.FromMinutes(random.Next(-800, 800))
            ).ToString(format, CultureInfo.InvariantCulture);
            var expected = DateTimeOffset.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);
            Cell cell = codec.Encode(text);
            Assert.True(codec[cell.Form].Date!.TryRead(cell.Digits, out DateTime instant, out int minutes));
            Assert.Equal((expected.UtcTicks, expected.TotalOffsetMinutes), (instant.Ticks, minutes));
        }
    }

    [Fact]
    public void IdsTooLongForAForm_AreStillToldApart()
    {
        (string a, string b) = (new('a', 300), new('b', 300));
        Assert.Equal(
            $"{a} {b} @ 0 1 = 1 2 3 4",
            new Upload($"time,id,value\n0,{a},1\n0,{b},2\n1,{a},3\n1,{b},4").Series()
        );
    }
}
