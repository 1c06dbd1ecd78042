using System.Globalization;
using System.IO.Compression;
using System.Text;
using NativeKalman.IO;

namespace NativeKalman.Tests.Tables;

/// <summary>Encodings, line ends and containers, each tried on a series, a field and a sites table.</summary>
public sealed class FileFormTests
{
    private const string Series = "time,Malmö,b\n0.5,1.25,-2\n1,,3e2\n2.5,4,0.75\n";
    private const string Expected = "Malmö b @ 0.5 1 2.5 = 1.25 -2 _ 300 4 0.75";

    private static readonly Dictionary<string, Func<string, byte[]>> Saved = new()
    {
        ["UTF-8 with a mark"] = text => Marked(Encoding.UTF8, text),
        ["UTF-16"] = text => Marked(Encoding.Unicode, text),
        ["UTF-16 without a mark"] = Encoding.Unicode.GetBytes,
        ["UTF-16, big-endian"] = text => Marked(Encoding.BigEndianUnicode, text),
        ["UTF-32"] = text => Marked(Encoding.UTF32, text),
        ["windows-1252"] = Encoding.Latin1.GetBytes,
        ["CR LF"] = text => Utf8(text.Replace("\n", "\r\n")),
        ["CR"] = text => Utf8(text.Replace("\n", "\r")),
        ["CR CR LF"] = text => Utf8(text.Replace("\n", "\r\r\n")),
        ["no last line end"] = text => Utf8(text.TrimEnd()),
        ["Ctrl-Z"] = text => Utf8(text + "\x1a"),
        ["semicolons"] = text => Utf8(text.Replace(',', ';')),
        ["decimal commas"] = text => Utf8(text.Replace(',', ';').Replace('.', ',')),
        ["tabs"] = text => Utf8(text.Replace(',', '\t')),
        ["tabs and decimal commas"] = text => Utf8(text.Replace(',', '\t').Replace('.', ',')),
        ["bars"] = text => Utf8(text.Replace(',', '|')),
        ["spaces"] = text => Utf8("  " + text.Replace(",,", ",NA,").Replace(",", "   ").Replace("\n", " \n ")),
        ["spaces and decimal commas"] = text => Utf8(text.Replace(",,", ",NA,").Replace(',', ' ').Replace('.', ',')),
        ["padded cells"] = text => Utf8(text.Replace(",", " , ")),
        ["quotes"] = text => Utf8(Quoted(text)),
        ["quoted decimal commas"] = text => Utf8(Quoted(text).Replace('.', ',')),
        ["Excel's sep line"] = text => Utf8("sep=;\n" + text.Replace(',', ';')),
        ["a title"] = text => Utf8("Readings for 2024, second version\n\n" + text),
        ["a padded title"] = text => Utf8("Readings,,\n,,\n" + text),
        ["export details"] = text => Utf8("Source,Logger 7\nRows,3\nExported,2024-03-01\n\n" + text),
        ["comments"] = text => Utf8("# Made by hand, 2024\n# units: m, s\n" + text + "# end\n"),
        ["a commented header"] = text => Utf8("# " + text),
        ["empty rows"] = text => Utf8("\n\n" + text.Replace("\n", "\n\n") + ",,\n  \n"),
        ["trailing separators"] = text => Utf8(text.Replace("\n", ",,\n")),
        ["trailing separators below the header"] = text => Utf8(Lines(text, (line, i) => i == 0 ? line : line + ",")),
        ["a trailing separator in the header"] = text => Utf8(Lines(text, (line, i) => i == 0 ? line + "," : line)),
        ["pandas' index"] = text => Utf8(Lines(text, (line, i) => i == 0 ? "," + line : $"{i - 1},{line}")),
        ["pandas' index twice"] = text =>
            Utf8(Lines(text, (line, i) => i == 0 ? ",Unnamed: 0," + line : $"{i - 1},{i + 4},{line}")),
        ["R's write.csv"] = text => Utf8(Lines(text, (line, i) => i == 0 ? "\"\"," + Quoted(line) : $"\"{i}\",{line}")),
        ["R's write.table"] = text =>
            Utf8(
                Lines(text.Replace(",,", ",NA,"), (line, i) => i == 0 ? Quoted(line) : $"\"{i}\",{line}")
                    .Replace(',', ' ')
            ),
        ["gzip"] = text => Gzip(Utf8(text)),
        ["joined gzip files"] = text => [.. Gzip(Utf8(text[..20])), .. Gzip(Utf8(text[20..]))],
        ["gzip padded with zeros"] = text => [.. Gzip(Utf8(text)), .. new byte[20_000]],
        ["gzipped UTF-16"] = text => Gzip(Marked(Encoding.Unicode, text)),
        ["xlsx"] = text =>
            Workbook.Of(
                ("Empty", []),
                (
                    "Data",
                    [
                        ["A title"],
                        [],
                        .. Cells(text),
                    ]
                )
            ),
    };

    public static TheoryData<string> Forms => [.. Saved.Keys];

    [Theory]
    [MemberData(nameof(Forms))]
    public void ASeriesTable_ReadsAsTheCleanFile(string form)
    {
        var file = new Upload(Saved[form](Series));
        Assert.Equal(Expected, file.Series());
        file.Warned(form == "windows-1252" ? "--encoding" : "");
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void AFieldTable_ReadsAsTheCleanFile(string form) =>
        Assert.Equal(
            "0 0.5 1 @ 0.25 1 2 -3.5 4 5 = 7.5 8 9",
            FieldTableTests.Show(
                new Upload(Saved[form]("time,x,y,value\n0,0.25,1,7.5\n0.5,2,-3.5,8\n1,4,5,9\n")).Reader.ReadField("-")
            )
        );

    [Theory]
    [MemberData(nameof(Forms))]
    public void ASitesTable_ReadsAsTheCleanFile(string form)
    {
        Sites sites = new Upload(Saved[form]("id,lon,lat\nMalmö,13,55.5\n007,-4.25,48\n7,0.5,-1\n")).Reader.ReadSites(
            "-"
        );
        Assert.Equal(["Malmö", "007", "7"], sites.Ids);
        Assert.Equal("13 55.5 -4.25 48 0.5 -1", FieldTableTests.Show(sites.Places));
        Assert.True(sites.Places.IsGeographic);
    }

    [Theory]
    [InlineData("windows-1251", "Москва")]
    [InlineData("shift_jis", "東京")]
    [InlineData("cp850", "Köln")]
    public void ACodePage_CanBeNamed(string encoding, string name) =>
        Assert.Equal(
            $"{name} @ 0 = 1",
            new Upload(
                CodePagesEncodingProvider.Instance.GetEncoding(encoding)!.GetBytes($"time,{name}\n0,1\n"),
                $"--encoding {encoding}"
            ).Series()
        );

    [Fact]
    public void AWrongEncoding_IsRefused() =>
        new Upload(Encoding.Latin1.GetBytes(Series), "--encoding utf-8").IsRefused("not in the encoding");

    [Fact]
    public void AGzipFileCutAnywhere_IsRefused()
    {
        byte[] whole = Gzip(Utf8(Series));
        Assert.All(Enumerable.Range(3, whole.Length - 3), length => new Upload(whole[..length]).IsRefused("cut short"));
    }

    [Fact]
    public void AnythingButAWholeMemberAfterGzip_IsRefused()
    {
        byte[] member = Gzip(Utf8(Series));
        byte[][] tails =
        [
            [1],
            [0, 0, 1],
            [.. new byte[20_000], 1],
            [0, .. member[1..]],
            .. Enumerable.Range(1, member.Length - 1).Select(length => member[..length]),
        ];
        Assert.All(tails, tail => new Upload([.. member, .. tail]).IsRefused("gzip"));
    }

    [Fact]
    public void AWorkbook_GivesDatesIdsAndTheSheetAskedFor()
    {
        byte[] book = Workbook.Of(
            (
                "Notes",
                [
                    ["a"],
                    [1],
                ]
            ),
            (
                "Data",
                [
                    ["Date", ((object)7, Workbook.Padded)],
                    [new DateTime(2024, 1, 2), 0.1],
                    [new DateTime(2024, 1, 2, 7, 10, 0), "#N/A"],
                ]
            )
        );
        Assert.Equal("007 @ 2024-01-02 2024-01-02T07:10:00 = 0.1 _", new Upload(book, "--sheet data").Series());
        var first = new Upload(book);
        Assert.Equal("a @ 1 = 1", first.Series());
        Assert.Contains("--sheet", first.Notes);
        new Upload(book, "--sheet 3").IsRefused("the sheets are 'Notes', 'Data'");
    }

    [Fact]
    public void AFormulaThatFailed_IsNotTakenForAnEmptyCell() =>
        new Upload(
            Workbook.Of(
                (
                    "Data",
                    [
                        ["time", "a"],
                        [0, 1],
                        [1, "#DIV/0!"],
                        [2, 3],
                    ]
                )
            )
        ).IsRefused("row 3, column 'a': '#DIV/0!'");

    [Fact]
    public void ADamagedDigitInAWorkbook_IsNoticed()
    {
        byte[] book = Workbook.Of(
            (
                "Data",
                [
                    ["a"],
                    [12345],
                ]
            )
        );
        book[book.AsSpan().IndexOf("12345"u8)] = (byte)'9';
        new Upload(book).IsRefused("damaged");
    }

    [Fact]
    public void TheMachinesLocale_PlaysNoPart()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (",", ".");
        (culture.NumberFormat.NegativeSign, culture.DateTimeFormat.TimeSeparator) = ("\u2212", ".");
        CultureInfo.CurrentCulture = culture;
        Assert.All(Saved.Values, save => Assert.Equal(Expected, new Upload(save(Series)).Series()));
    }

    [Fact]
    public void ALargeFile_ReportsHowFarItIsRead()
    {
        var shares = new Shares();
        var file = new MemoryStream(Utf8("a,b\n" + string.Concat(Enumerable.Repeat("1,2\n", 200_000))));
        Table.Read(file, "large", progress: shares);
        Assert.Equal([0.25, 0.5, 0.75], shares, (expected, actual) => Math.Abs(expected - actual) < 0.1);
    }

    internal static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var zip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            zip.Write(bytes);
        }

        return packed.ToArray();
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Marked(Encoding encoding, string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];

    private static string Lines(string text, Func<string, int, string> change) =>
        string.Join('\n', text.TrimEnd().Split('\n').Select(change));

    private static string Quoted(string text) => Lines(text, (line, _) => $"\"{line.Replace(",", "\",\"")}\"");

    private static IEnumerable<object?[]> Cells(string text) =>
        text.TrimEnd()
            .Split('\n')
            .Select(line =>
                line.Split(',')
                    .Select(cell =>
                        cell == "" ? null
                        : cell != "007" && double.TryParse(cell, CultureInfo.InvariantCulture, out double number)
                            ? number
                        : (object)cell
                    )
                    .ToArray()
            );

    private sealed class Shares : List<double>, IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => Add(value.Fraction);
    }
}
