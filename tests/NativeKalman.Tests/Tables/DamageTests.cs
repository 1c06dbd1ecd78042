using System.Globalization;
using System.Text;
using NativeKalman.Cli.Tables;
using NativeKalman.IO;

namespace NativeKalman.Tests.Tables;

/// <summary>Seeded damage to good tables, and tables past the limits.</summary>
public sealed class DamageTests
{
    private static readonly string[] Pieces =
    [
        ",",
        ";",
        "\t",
        " ",
        "\"",
        "\n",
        "\r",
        "#",
        ".",
        "-",
        ":",
        "/",
        "0",
        "9",
        "e",
        "T",
        "Z",
        "NA",
        "1e308",
        "time",
        "x",
        "year",
        "\0",
        "\ufeff",
        "é",
        "9999-12-31",
        "0001-01-01",
        "''",
        "Q1",
        " PM",
    ];

    [Theory]
    [InlineData("time,a,b\n0,1.5,2\n1,,3\n2.5,4,5\n")]
    [InlineData("Title\n\n;Datum;a\n0;13.01.2024 06:00;1,5\n1;14.01.2024 06:00;\"2,5\"\n")]
    [InlineData("time,series,value\n2024-01,a,1\n2024-01,b,2\n2024-02,a,3\n")]
    [InlineData("time lon lat value\n2024-01-01T00:00:00.5+01:00 1 2 3\n2024-01-02T00:00Z 4 5 6\n")]
    [InlineData("year,month,day,x,value\n2024,1,2,0,1\n2024,1,3,0,2\n")]
    [InlineData("id,x,y\n007,1,2\nb,3,4\n")]
    [InlineData("1\n2\n")]
    public void ADamagedTable_IsReadOrRefusedInOneLine(string good)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            string text = good;
            for (int changes = random.Next(1, 4); changes > 0; changes--)
            {
                int at = random.Next(text.Length + 1);
                text =
                    text[..at]
                    + (random.Next(3) > 0 ? Pieces[random.Next(Pieces.Length)] : "")
                    + text[Math.Min(text.Length, at + (random.Next(8) == 0 ? random.Next(40) : random.Next(2)))..];
            }

            ReadInEveryWay(Encoding.UTF8.GetBytes(text));
        }
    }

    [Fact]
    public void ADamagedArchive_IsRefusedOrGivesTheSameNumbers()
    {
        var random = new Random(1);
        byte[][] archives =
        [
            Workbook.Of(
                (
                    "Data",
                    [
                        ["time", "a"],
                        [0, 1.5],
                        [1, 2],
                    ]
                )
            ),
            FileFormTests.Gzip("time,a\n0,1.5\n1,2\n"u8.ToArray()),
        ];
        for (int trial = 0; trial < 400; trial++)
        {
            byte[] bytes = [.. archives[trial % 2]];
            bytes[random.Next(4, bytes.Length)] ^= (byte)(1 << random.Next(8));
            Exception? error = Record.Exception(() => Assert.Equal("a @ 0 1 = 1.5 2", new Upload(bytes).Series()));
            Assert.True(error is null or TableException, $"Trial {trial}: {error}");
        }
    }

    [Theory]
    [InlineData("time,a,b")]
    [InlineData("when,a,b")]
    [InlineData("c,a,b")]
    [InlineData("")]
    public void AWordInAnyCell_IsNeverPassedOverInSilence(string header)
    {
        for (int cell = 0; cell < 18; cell++)
        {
            string rows = string.Concat(
                Enumerable
                    .Range(0, 18)
                    .Select(i =>
                        (
                            i == cell
                                ? "oops"
                                : (i % 3 == 0 ? i : Math.Sin(i)).ToString("0.##", CultureInfo.InvariantCulture)
                        ) + (i % 3 == 2 ? '\n' : ',')
                    )
            );
            var file = new Upload($"{header}\n{rows}");
            Exception? error = Record.Exception(() => file.Series());
            Assert.True(
                (error?.Message ?? file.Warnings).Contains("oops", StringComparison.Ordinal),
                $"{rows}{error}{file.Notes}"
            );
        }
    }

    [Fact]
    public void AnEndlessRow_IsRefused() =>
        new Upload(new string('1', TableLimits.RowLength + 100_000)).IsRefused("limit of 4000000 bytes");

    [Fact]
    public void TooManyColumns_AreRefused() =>
        new Upload(string.Concat(Enumerable.Repeat("1,", TableLimits.Columns)) + "1\n").IsRefused(
            "the limit is 100000"
        );

    [Fact]
    public void ALongTableThatWouldSpreadTooFar_IsRefused() =>
        new Upload(
            "time,series,value\n" + string.Concat(Enumerable.Range(0, 16_000).Select(i => $"{i},s{i},1\n"))
        ).IsRefused("limit of 250000000 cells");

    private static void ReadInEveryWay(byte[] bytes)
    {
        TableReader reader = new Upload(bytes).Reader;
        Func<object>[] ways =
        [
            () => new Upload(bytes).Next(2),
            () => reader.ReadSeries("-", ["a"]),
            () => reader.ReadField("-").FutureTargets(1),
            () => reader.ReadSites("-").Find(["007"]),
            () => reader.ReadPoints("-").Targets(),
            () => StreamTests.ReadAll(reader),
        ];
        foreach (Func<object> way in ways)
        {
            Exception? error = Record.Exception(way);
            Assert.True(
                error is null
                    || (
                        error is TableException
                        && error.Message.StartsWith("standard input", StringComparison.Ordinal)
                        && !error.Message.Any(char.IsControl)
                    ),
                $"{System.Text.Json.JsonSerializer.Serialize(Encoding.UTF8.GetString(bytes))}: {error}"
            );
        }
    }
}
