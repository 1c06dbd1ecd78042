using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace NativeKalman.Cli.Tables;

/// <summary>The command-line options that make a <see cref="TableOptions"/>.</summary>
internal sealed partial class TableArguments
{
    private readonly Option<string[]> columns = List("--columns", "a,b", "The series to use (default: all).");
    private readonly Option<string?> sites = Text("--sites", "FILE", "Each series' place: id,x,y or id,lon,lat.");

    private readonly Option<string[]> missing = new("--missing")
    {
        HelpName = "MARKER",
        Description = "Another marker of a missing value, such as -9999. May be repeated.",
    };

    private readonly Option<DateOrder?> dateOrder = Choice<DateOrder>(
        "--date-order",
        "How to read a date such as 01/02/2024.",
        [("dmy", DateOrder.DayFirst), ("mdy", DateOrder.MonthFirst), ("ymd", DateOrder.YearFirst)]
    );

    private readonly Option<bool> excelDates = Opt.Flag(
        "--excel-dates",
        "Read times such as 45292 as a spreadsheet's dates."
    );

    private readonly Option<bool> fillSteps = Opt.Flag(
        "--fill-steps",
        "Put in the times that have no row, as missing."
    );

    private readonly Option<char?> decimalMark = Choice<char>(
        "--decimal-mark",
        "How to read a number such as 1,234.",
        [("point", '.'), ("comma", ',')]
    );

    private readonly Option<char?> separator = Choice<char>(
        "--separator",
        "What stands between cells.",
        [("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("space", ' '), ("bar", '|')]
    );

    private readonly Option<Encoding?> encoding = new("--encoding")
    {
        HelpName = "NAME",
        Description = "The encoding of a file that is not Unicode, such as windows-1251.",
        CustomParser = result =>
            FindEncoding(result.Tokens[0].Value)
            ?? Refuse<Encoding>(result, "--encoding", "a name such as utf-8, windows-1251 or shift_jis"),
    };

    private readonly Option<int?> headerLine = new("--header-line")
    {
        HelpName = "N",
        Description = "The line with the column names; 0 if there is none.",
        CustomParser = result =>
            int.TryParse(result.Tokens[0].Value, NumberStyles.None, CultureInfo.InvariantCulture, out int line)
                ? line
                : Refuse<int?>(result, "--header-line", "a line number, or 0"),
    };

    private readonly Option<string?> sheet = Text("--sheet", "NAME", "The sheet of a workbook, by name or number.");
    private readonly Option<string?> time = Text("--time-column", "NAME", "The times, by name or number, or 'none'.");
    private readonly Option<string?> series = Text(
        "--series-column",
        "NAME",
        "The series' names in a long table, or 'none'."
    );
    private readonly Option<string?> value = Text("--value-column", "NAME", "The values in a long table.");
    private readonly Option<string[]> coordinates = List("--coordinates", "x,y", "The coordinate columns.");

    /// <summary>Adds the options to a command; those about places only if <paramref name="sites"/> is set.</summary>
    public void AddTo(Command command, bool sites = true)
    {
        Option[] places = sites ? [this.sites, coordinates] : [];
        Option[] all =
        [
            columns,
            .. places,
            missing,
            fillSteps,
            time,
            series,
            value,
            dateOrder,
            excelDates,
            decimalMark,
            separator,
            headerLine,
            encoding,
            sheet,
        ];
        Array.ForEach(all, command.Options.Add);
    }

    public TableOptions Bind(ParseResult result) =>
        new()
        {
            Columns = result.GetValue(columns) ?? [],
            Missing = result.GetValue(missing) ?? [],
            FillSteps = result.GetValue(fillSteps),
            DateOrder = result.GetValue(dateOrder),
            ExcelDates = result.GetValue(excelDates),
            DecimalMark = result.GetValue(decimalMark),
            Separator = result.GetValue(separator),
            Encoding = result.GetValue(encoding),
            Sheet = result.GetValue(sheet),
            HeaderLine = result.GetValue(headerLine),
            TimeColumn = result.GetValue(time),
            SeriesColumn = result.GetValue(series),
            ValueColumn = result.GetValue(value),
            Coordinates = result.GetValue(coordinates) ?? [],
        };

    /// <summary>The file that gives each series a place, if there is one.</summary>
    public string? SitesPath(ParseResult result) => result.GetValue(sites);

    private static Encoding? FindEncoding(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        string number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
        try
        {
            return int.TryParse(number, out int page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    private static Option<string?> Text(string name, string helpName, string description) =>
        new(name) { HelpName = helpName, Description = description };

    // A list is itself a row of CSV, so a name that holds a comma can be quoted.
    private static Option<string[]> List(string name, string helpName, string description) =>
        new(name)
        {
            HelpName = helpName,
            Description = description,
            CustomParser = result =>
            {
                string[] names =
                [
                    .. result
                        .Tokens.SelectMany(token => ListItem().Matches(token.Value))
                        .Select(item =>
                            (item.Groups["plain"].Value + item.Groups["quoted"].Value.Replace("\"\"", "\"")).Trim()
                        ),
                ];
                return names.Length > 0 && !names.Contains("")
                    ? names
                    : Refuse<string[]>(result, name, "names, as in a,b");
            },
        };

    private static Option<T?> Choice<T>(string name, string description, (string Word, T Value)[] choices)
        where T : struct
    {
        string[] words = Array.ConvertAll(choices, choice => choice.Word);
        return new Option<T?>(name)
        {
            HelpName = string.Join('|', words),
            Description = description,
            CustomParser = result =>
            {
                string given = result.Tokens[0].Value.ToLowerInvariant();
                int i = Array.FindIndex(choices, choice => choice.Word == given || choice.Value.ToString() == given);
                return i >= 0 ? choices[i].Value : Refuse<T?>(result, name, "one of " + string.Join(", ", words));
            },
        };
    }

    private static T? Refuse<T>(ArgumentResult result, string name, string expected)
    {
        result.AddError($"{name} takes {expected}, not '{result.Tokens[0].Value}'.");
        return default;
    }

    [GeneratedRegex("""(?:^|,)\s*(?:"(?<quoted>(?:[^"]|"")*)"\s*(?=,|$)|(?<plain>[^,]*))""")]
    private static partial Regex ListItem();
}
