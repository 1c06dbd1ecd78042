using System.Text;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace NativeKalman.IO.Input;

/// <summary>Reads the flat columns of a Parquet file.</summary>
internal static class ParquetInput
{
    /// <summary>What pandas calls an index that has no name.</summary>
    public const string UnnamedIndex = "__index_level_0__";

    public static bool Recognizes(ReadOnlySpan<byte> head) => head.SequenceEqual("PAR1"u8);

    /// <summary>The stream must be able to seek, since the schema is at the end.</summary>
    public static TypedTable Read(Stream file, Origin origin, CancellationToken cancellationToken)
    {
        try
        {
            // The library is asynchronous only. On the thread pool it cannot wait for the caller's own context.
            return Task.Run(() => ReadAsync(file, origin, cancellationToken), cancellationToken)
                .GetAwaiter()
                .GetResult();
        }
        catch (Exception error) when (error is not (OperationCanceledException or TableException))
        {
            throw origin.Error(
                $"the Parquet data are damaged, cut short or of a kind that cannot be read: "
                    + $"{Origin.Quote(error.Message)}."
            );
        }
    }

    private static async Task<TypedTable> ReadAsync(Stream file, Origin origin, CancellationToken cancellationToken)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(
            file,
            null,
            leaveStreamOpen: true,
            cancellationToken
        );

        // pandas stores its index last, and writes it first in CSV.
        DataField[] fields =
        [
            .. reader
                .Schema.Fields.OfType<DataField>()
                .Where(field => !field.IsArray)
                .OrderBy(field => field.Name != UnnamedIndex),
        ];
        if (
            reader.Schema.Fields.Select(field => field.Name).Except(fields.Select(field => field.Name)).ToArray()
            is [_, ..] nested
        )
        {
            origin.Note($"the columns of lists or records were skipped: {Origin.List(nested)}.");
        }

        var table = new TypedTable([.. fields.Select(field => field.Name == UnnamedIndex ? "" : field.Name)], origin);
        for (int number = 0; number < reader.RowGroupCount; number++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(number);
            if (group.RowCount > Math.Min(TableLimits.Rows, TableLimits.Cells / fields.Length))
            {
                throw origin.Error(TableLimits.Passed);
            }

            var columns = new Action<int>[fields.Length];
            for (int column = 0; column < fields.Length && group.RowCount > 0; column++)
            {
                using RawColumnData data = await group.ReadRawColumnDataBaseAsync(fields[column], cancellationToken);
                columns[column] = Adder(data, fields[column], table, column);
            }

            for (int row = 0; row < group.RowCount; row++)
            {
                cancellationToken.ThrowIfCancellationRequested();
                foreach (Action<int> add in columns)
                {
                    add(row);
                }
            }
        }

        return table;
    }

    // What adds the column's cell of each row in turn.
    private static Action<int> Adder(RawColumnData data, DataField field, TypedTable table, int column)
    {
        Action<int> Each<T>(RawColumnData<T> typed, Action<T> add)
            where T : struct
        {
            // Missing values have a definition level of 0, and no place among the others.
            T[] values = typed.Values.ToArray();
            int[]? levels = field.MaxDefinitionLevel > 0 ? typed.DefinitionLevels.ToArray() : null;
            int next = 0;
            return row =>
            {
                if (levels?[row] == 0)
                {
                    table.AddMissing();
                }
                else
                {
                    add(values[next++]);
                }
            };
        }

        Action<int> Formatted<T>(RawColumnData<T> typed, string? format = null)
            where T : struct, ISpanFormattable => Each(typed, value => table.AddFormatted(value, format));

        if (
            data is RawColumnData<DateTime> stamps
            && Array.Exists(stamps.Values.ToArray(), stamp => stamp.TimeOfDay != TimeSpan.Zero)
        )
        {
            table.ShowClock(column);
        }

        string zone = field.SchemaElement?.LogicalType?.TIMESTAMP?.IsAdjustedToUTC == true ? "Z" : "";
        return data switch
        {
            RawColumnData<double> numbers => Each(numbers, table.AddNumber),
            RawColumnData<float> numbers => Each(numbers, value => table.AddNumber(value)),
            RawColumnData<decimal> numbers => Formatted(numbers),
            RawColumnData<long> clocks when field is TimeDataField time => Each(clocks, value =>
                table.AddFormatted(Clock(value, time.Precision), "O")
            ),
            RawColumnData<int> clocks when field is TimeDataField time => Each(clocks, value =>
                table.AddFormatted(Clock(value, time.Precision), "O")
            ),
            RawColumnData<long> numbers => Formatted(numbers),
            RawColumnData<int> numbers => Formatted(numbers),
            RawColumnData<short> numbers => Formatted(numbers),
            RawColumnData<sbyte> numbers => Formatted(numbers),
            RawColumnData<ulong> numbers => Formatted(numbers),
            RawColumnData<uint> numbers => Formatted(numbers),
            RawColumnData<ushort> numbers => Formatted(numbers),
            RawColumnData<byte> numbers => Formatted(numbers),
            RawColumnData<DateTime> dates => Each(dates, date => table.AddDate(date, zone)),
            RawColumnData<bool> truths => Each(truths, table.AddTruth),
            RawColumnData<Guid> ids => Formatted(ids),
            RawColumnData<ReadOnlyMemory<char>> texts => Each(texts, text => table.AddText(text.Span)),
            RawColumnData<ReadOnlyMemory<byte>> texts => Each(texts, text =>
                table.AddText(Encoding.UTF8.GetString(text.Span))
            ),
            _ => throw new NotSupportedException($"{field.Name} holds {field.ClrType.Name}"),
        };
    }

    private static TimeOnly Clock(long count, TimeUnitPrecision unit) =>
        new(
            unit switch
            {
                TimeUnitPrecision.Millis => count * TimeSpan.TicksPerMillisecond,
                TimeUnitPrecision.Micros => count * TimeSpan.TicksPerMicrosecond,
                _ => count / TimeSpan.NanosecondsPerTick,
            }
        );
}
