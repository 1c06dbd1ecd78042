using System.Text.RegularExpressions;

namespace NativeKalman.IO.Columns;

/// <summary>The names by which columns are recognised, as keys, the likeliest first.</summary>
internal static partial class ColumnNames
{
    public static readonly string[] Time =
    [
        "time",
        "datetime",
        "timestamp",
        "date",
        "times",
        "dates",
        "zeit",
        "datum",
        "fecha",
        "temps",
        "tiempo",
        "timeperiod",
        "refdate",
    ];

    /// <summary>Names of a time column that a series might also bear.</summary>
    public static readonly string[] TimeUnit =
    [
        "t",
        "step",
        "timestep",
        "period",
        "day",
        "days",
        "week",
        "month",
        "quarter",
        "year",
        "years",
        "hour",
        "hours",
        "minute",
        "minutes",
        "second",
        "seconds",
        "epoch",
        "ds",
    ];

    public static readonly string[] Index = ["index", "row", "rownames"];
    public static readonly string[] Longitude = ["lon", "longitude", "long", "lng"];
    public static readonly string[] Latitude = ["lat", "latitude"];
    public static readonly string[] X = ["x", "easting"];
    public static readonly string[] Y = ["y", "northing"];
    public static readonly string[] Value =
    [
        "value",
        "values",
        "val",
        "measurement",
        "observation",
        "obsvalue",
        "valeur",
        "wert",
        "valor",
    ];

    public static readonly string[] Id =
    [
        "series",
        "id",
        "siteid",
        "stationid",
        "seriesid",
        "sensorid",
        "site",
        "station",
        "sensor",
        "variable",
    ];

    /// <summary>Names of a column of ids that a column of remarks might also bear.</summary>
    public static readonly string[] Label = ["code", "name", "key"];

    /// <summary>Names of a logger's or a database's count of its records.</summary>
    public static readonly string[] Counter =
    [
        .. Index,
        "record",
        "recordno",
        "recordnumber",
        "recnbr",
        "recno",
        "rownumber",
        "seq",
        "sequence",
    ];

    /// <summary>Words in such a name that a series might also bear: NO is a gas.</summary>
    public static readonly string[] CounterWord =
    [
        "no",
        "nr",
        "num",
        "number",
        "obs",
        "rec",
        "record",
        "sample",
        "scan",
        "line",
        "entry",
    ];

    /// <summary>The labels of rows of codes between a header and its dates.</summary>
    public static readonly string[] CodeRow =
    [
        "transform",
        "transformation",
        "tcode",
        "factors",
        "code",
        "unit",
        "units",
    ];

    // What a series may be a measurement of.
    private static readonly string[] Subjects =
    [
        .. Id,
        "unique",
        "country",
        "geo",
        "entity",
        "region",
        "city",
        "location",
        "device",
        "subject",
        "patient",
        "store",
        "item",
        "product",
        "sku",
        "ticker",
        "indicator",
    ];

    private static readonly string[] Codes = ["id", "code", "no", "nr", "number", "key", "name"];
    private static readonly string[] Flags =
    [
        "flag",
        "flags",
        "status",
        "quality",
        "qc",
        "qa",
        "remark",
        "remarks",
        "comment",
        "comments",
        "note",
        "notes",
        "footnote",
        "footnotes",
    ];

    private static readonly HashSet<string> Known = [.. Time, .. Longitude, .. Latitude, "id", "x", "t", "value"];

    /// <summary>
    /// A name without its letter case, its punctuation and a unit in brackets: "Time (s)" gives "time".
    /// </summary>
    public static string Key(string name) =>
        Loose(name.AsSpan().IndexOfAny('(', '[') is > 0 and int unit ? name[..unit] : name);

    /// <summary>A name's letters and digits, in lower case.</summary>
    public static string Loose(string name) =>
        string.Concat(name.Where(c => char.IsLetterOrDigit(c) || !char.IsAscii(c) && !char.IsWhiteSpace(c)))
            .ToLowerInvariant();

    /// <summary>Whether a cell is one of the names that mark a row as the header.</summary>
    public static bool IsKnown(string cell) => Known.Contains(Key(cell));

    /// <summary>The parts of a name, in lower case: "decimalLatitude" and "lat_deg" each have two.</summary>
    public static string[] Words(string name) =>
        [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>Whether a word of the name is one for time. A capital T alone is more often a temperature.</summary>
    public static bool SoundsLikeTime(string name) =>
        name != "T" && Words(name).Append(Key(name)).Any(word => Time.Contains(word) || TimeUnit.Contains(word));

    /// <summary>Whether a word of the name is one for a date, as in "Sampling date" but not "Cases to date".</summary>
    public static bool SoundsLikeDate(string name) =>
        !Words(name).Contains("to")
        && Words(name).Any(word => word is "date" or "dates" or "datetime" or "datum" or "fecha");

    /// <summary>Whether it is a name such as "station", "unique_id" or "Country Code".</summary>
    public static bool NamesSeries(string name) =>
        Subjects.Contains(Key(name))
        || NamesMember(name)
        || (Words(name) is [var subject, var code] && Subjects.Contains(subject) && Codes.Contains(code));

    /// <summary>
    /// Whether the name is one for a member of a study. Unlike a sensor, that cannot stand for its readings.
    /// </summary>
    public static bool NamesMember(string name) =>
        Key(name)
            is "subject"
                or "patient"
                or "participant"
                or "individual"
                or "person"
                or "animal"
                or "mouse"
                or "donor"
                or "volunteer";

    /// <summary>Whether the name ends in a word such as "id" or "code".</summary>
    public static bool SoundsLikeCode(string name) => Words(name) is [.., var last] && Codes.Contains(last);

    /// <summary>Whether a word of the name is one for a remark on a value.</summary>
    public static bool SoundsLikeFlag(string name) => Words(name).Any(Flags.Contains);

    /// <summary>Whether it is no name, or the one that pandas gives a column without one.</summary>
    public static bool IsUnnamed(string name) => name == "" || name.StartsWith("Unnamed: ", StringComparison.Ordinal);

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Word();
}
