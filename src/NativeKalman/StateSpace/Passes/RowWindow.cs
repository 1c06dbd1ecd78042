namespace NativeKalman.StateSpace;

/// <summary>
/// Consecutive steps of checked data: a whole sequence, a part of a long one, or one row of a stream.
/// </summary>
internal readonly record struct RowWindow
{
    /// <summary>The model's step that the window begins at.</summary>
    public int First { get; init; }

    public required int Count { get; init; }

    /// <summary>The number of series.</summary>
    public required int Width { get; init; }

    public required ReadOnlyMemory<double> Values { get; init; }

    public ReadOnlyMemory<double> Regressors { get; init; }

    /// <summary>In continuous time, the distinct gaps.</summary>
    public ReadOnlyMemory<double> Gaps { get; init; }

    /// <summary>The gap that leads to each step; may be empty if there is only one.</summary>
    public ReadOnlyMemory<int> GapIndex { get; init; }

    /// <summary>For ragged steps, the first value of each, and the total at the end.</summary>
    public ReadOnlyMemory<int> Starts { get; init; }

    /// <summary>Each value's own loadings, if it has them.</summary>
    public ReadOnlyMemory<double> Loadings { get; init; }

    /// <summary>Each value's own noise variance, if it has one.</summary>
    public ReadOnlyMemory<double> Noise { get; init; }

    public bool IsRagged => !Starts.IsEmpty;

    /// <summary>The first value of a step.</summary>
    public int Start(int step) => IsRagged ? Starts.Span[step] : step * Width;

    public ReadOnlySpan<double> RegressorsAt(int step, int count) => Regressors.Span.Slice(step * count, count);

    public bool HasPartlyMissingRow()
    {
        ReadOnlySpan<double> values = Values.Span;
        for (int first = 0; first < values.Length; first += Width)
        {
            for (int i = 1; i < Width; i++)
            {
                if (double.IsNaN(values[first + i]) != double.IsNaN(values[first]))
                {
                    return true;
                }
            }
        }

        return false;
    }

    public RowWindow Slice(int first, int count, PassMemory memory)
    {
        int from = Start(first),
            length = Start(first + count) - from;
        Memory<int> starts = IsRagged ? memory.Ramp(count + 1) : default;
        for (int step = 0; step < starts.Length; step++)
        {
            starts.Span[step] = Start(first + step) - from;
        }

        return this with
        {
            First = First + first,
            Count = count,
            Values = Values.Slice(from, length),
            Regressors = Part(Regressors, Count, first, count),
            GapIndex = Part(GapIndex, Count, first, count),
            Starts = starts,
            Loadings = Part(Loadings, Values.Length, from, length),
            Noise = Part(Noise, Values.Length, from, length),
        };
    }

    /// <summary>Some of the equally long items of a table, which may be empty.</summary>
    private static ReadOnlyMemory<T> Part<T>(ReadOnlyMemory<T> table, int items, int first, int count) =>
        table.IsEmpty ? default : table.Slice(first * (table.Length / items), count * (table.Length / items));
}
