using System.Data;
using System.Globalization;

namespace NativeKalman.IO.Input;

/// <summary>Reads the current result of a database query, or of any other <see cref="IDataReader"/>.</summary>
internal static class DataReaderInput
{
    public static TypedTable Read(IDataReader reader, Origin origin, CancellationToken cancellationToken)
    {
        var table = new TypedTable([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)], origin);
        while (reader.Read())
        {
            cancellationToken.ThrowIfCancellationRequested();
            for (int column = 0; column < table.Names.Length; column++)
            {
                Add(table, reader.GetValue(column));
            }
        }

        return table;
    }

    private static void Add(TypedTable table, object? value)
    {
        switch (value)
        {
            case null or DBNull:
                table.AddMissing();
                break;
            case double or float or decimal:
                table.AddNumber(Convert.ToDouble(value, CultureInfo.InvariantCulture));
                break;
            case DateTime date:
                table.AddDate(date, date.Kind == DateTimeKind.Utc ? "Z" : "");
                break;
            case DateTimeOffset instant:
                table.AddDate(instant.DateTime, instant.ToString("zzz", CultureInfo.InvariantCulture));
                break;
            case DateOnly or TimeOnly:
                table.AddFormatted((ISpanFormattable)value, "O");
                break;
            case bool truth:
                table.AddTruth(truth);
                break;
            case ISpanFormattable other:
                table.AddFormatted(other);
                break;
            default:
                table.AddText(Convert.ToString(value, CultureInfo.InvariantCulture));
                break;
        }
    }
}
