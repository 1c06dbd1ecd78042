using System.Globalization;
using NativeKalman.IO.Cells;
using NativeKalman.IO.Storage;
using Parquet;
using Parquet.Schema;

namespace NativeKalman.IO.Output;

/// <summary>One column on its way to Parquet, in the first type that fits all its cells.</summary>
internal sealed class ParquetColumn(int column)
{
    private delegate T? Reading<T>(CellStore cells, int row)
        where T : struct;

    /// <summary>Whether the column was written as text, whatever it looks like.</summary>
    public bool IsText { get; set; }

    public char DecimalMark { get; set; } = '.';

    /// <summary>How to read its dates; null if only those of ISO 8601 count as dates.</summary>
    public DateOrder? DateOrder { get; set; }

    public DataField Describe(CellStore cells, string name)
    {
        int[] filled = [.. Enumerable.Range(0, cells.RowCount).Where(row => !IsMissing(cells, row))];
        bool All<T>(Reading<T> read)
            where T : struct => !IsText && Array.TrueForAll(filled, row => read(cells, row) is not null);

        return filled.Length > 0 && All(Integer) ? new DataField<long?>(name)
            : All(Number) ? new DataField<double?>(name)
            : All(Truth) ? new DataField<bool?>(name)
            : All(Date) && filled.Select(row => Date(cells, row)!.Value.Kind).Distinct().ToArray() is [var kind]
                ? new DateTimeDataField(
                    name,
                    DateTimeFormat.Timestamp,
                    isAdjustedToUTC: kind == DateTimeKind.Utc,
                    DateTimeTimeUnit.Micros,
                    isNullable: true
                )
            : new DataField<string>(name);
    }

    public Task WriteAsync(ParquetRowGroupWriter group, DataField field, CellStore cells, int first, int count)
    {
        IEnumerable<int> rows = Enumerable.Range(first, count);
        Task Write<T>(Reading<T> read)
            where T : struct =>
            group.WriteAsync(field, new ReadOnlyMemory<T?>([.. rows.Select(row => read(cells, row))]));

        return field.ClrType == typeof(long) ? Write(Integer)
            : field.ClrType == typeof(double) ? Write(Number)
            : field.ClrType == typeof(bool) ? Write(Truth)
            : field.ClrType == typeof(DateTime) ? Write(Date)
            : group.WriteAsync(
                field,
                rows.Select(row => Text(cells, row) is [_, ..] text ? text.ToString() : null).ToArray()
            );
    }

    // An id such as 007 is no number.
    private static bool IsPadded(ReadOnlySpan<char> text) => text is ['0', >= '0' and <= '9', ..];

    private ReadOnlySpan<char> Text(CellStore cells, int row) => cells.Text(row, column, default);

    private bool IsMissing(CellStore cells, int row) =>
        cells[row, column].Form != CellCodec.Binary && MissingMarkers.IsStandard(Text(cells, row));

    private long? Integer(CellStore cells, int row) =>
        cells[row, column].Form != CellCodec.Binary
        && Text(cells, row) is var text
        && !IsPadded(text)
        && long.TryParse(text, CultureInfo.InvariantCulture, out long value)
            ? value
            : null;

    private double? Number(CellStore cells, int row) =>
        cells[row, column] is { Form: CellCodec.Binary } binary ? BitConverter.UInt64BitsToDouble(binary.Digits)
        : Text(cells, row) is var text && !IsPadded(text) && NumberText.TryParse(text, DecimalMark, out double value)
            ? value
        : null;

    private bool? Truth(CellStore cells, int row) => bool.TryParse(Text(cells, row), out bool value) ? value : null;

    private DateTime? Date(CellStore cells, int row) =>
        Text(cells, row) is var text
        && (DateOrder is not null || text is [_, _, _, _, '-', _, _, '-', ..])
        && DateText.TryParse(text, DateOrder ?? IO.DateOrder.YearFirst, out WrittenDate date)
            ? date.Instant
            : null;
}
