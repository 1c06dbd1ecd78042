using System.Globalization;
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

        Assert.InRange(direct, 0.8 * texts.Length, texts.Length);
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
            Array.ForEach(cells, cell => store.Add(cell));
            store.EndRow(line: (2 * row) + 5);
        }

        store.Complete();
        Assert.Equal(texts, texts.Select((_, i) => store.Text(i / Width, i % Width, new char[i % 40]).ToString()));
        Assert.Equal(60_003, store.LineOf(29_999));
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
