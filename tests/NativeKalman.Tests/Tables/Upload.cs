using System.Globalization;
using System.Text;
using NativeKalman.Cli.Tables;
using NativeKalman.IO;

namespace NativeKalman.Tests.Tables;

/// <summary>A user's file, given to the reader as standard input, and what the reader said about it.</summary>
internal sealed class Upload(Func<Stream> open, string options = "")
{
    public Upload(byte[] bytes, string options = "")
        : this(() => new MemoryStream(bytes), options) { }

    public Upload(string text, string options = "")
        : this(Encoding.UTF8.GetBytes(text), options) { }

    public string Notes { get; private set; } = "";

    public string Warnings { get; private set; } = "";

    public TableReader Reader
    {
        get
        {
            var arguments = new TableArguments();
            var command = new System.CommandLine.Command("read");
            arguments.AddTo(command);
            var parsed = command.Parse(options);
            Assert.Empty(parsed.Errors);
            TableOptions bound = arguments.Bind(parsed) with
            {
                OnNote = note => Notes += note + "\n",
                OnWarning = warning => Warnings += warning.Text + "\n",
            };
            return new TableReader(bound, arguments.SitesPath(parsed), open);
        }
    }

    /// <summary>Numbers with spaces between them, and _ for NaN.</summary>
    public static string Show(ReadOnlySpan<double> values) =>
        string.Join(
            ' ',
            values.ToArray().Select(value => double.IsNaN(value) ? "_" : value.ToString(CultureInfo.InvariantCulture))
        );

    /// <summary>As in "a b @ 0 1 = 5 6 7 _": the names, the times, and the values row after row.</summary>
    public static string Show(TimeSeries series) =>
        $"{string.Join(' ', series.Names)} @ {Show(series.Timeline)} = {Show(series.Values.Span)}";

    public static string Show(Timeline times) =>
        times.Dates.IsEmpty
            ? Show(times.Times.Span)
            : string.Join(
                ' ',
                times
                    .Dates.ToArray()
                    .Select(date =>
                        date.ToString(
                            date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-ddTHH:mm:ss.FFFFFFF",
                            CultureInfo.InvariantCulture
                        )
                    )
            );

    public static string Written(Action<TableWriter> write)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        write(TableWriter.Csv(text));
        return text.ToString();
    }

    public SeriesTable Table(string[]? model = null) => Reader.ReadSeries("-", model);

    public string Series(string[]? model = null) => Show(Table(model).Series);

    /// <summary>The labels of the times after the table's.</summary>
    public IReadOnlyList<string> Next(int steps)
    {
        TimeColumn times = Table().Times;
        return times.Labels(times.Next(steps));
    }

    /// <summary>Asserts an error of one line that names the file and holds the words.</summary>
    public void IsRefused(string words, Func<TableReader, object>? read = null)
    {
        string message = Assert.Throws<TableException>(() => read?.Invoke(Reader) ?? Series()).Message;
        Assert.True(message.Contains(words, StringComparison.Ordinal), $"The error is: {message}");
        Assert.Matches(@"^standard input[:,] \P{Cc}+\z", message);
    }

    /// <summary>Asserts a warning that holds the words; or no warning at all, if there are none.</summary>
    public void Warned(string words) =>
        Assert.True(
            words == "" ? Warnings == "" : Warnings.Contains(words, StringComparison.Ordinal),
            $"The warnings are: {Warnings}"
        );
}
