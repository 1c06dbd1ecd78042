namespace NativeKalman.Backends.Managed.Kalman;

internal enum RecordKind
{
    State,
    Scalars,
    Pair,
    Steady,
    Rotation,
    RootPrediction,

    /// <summary>g / F of the value below it.</summary>
    Gathered,

    /// <summary>B, the shift, and the rows of X that became white; the detail counts those.</summary>
    Information,
}

/// <summary>The label in the last two doubles of a record, which is <paramref name="Length"/> doubles long.</summary>
internal readonly record struct Label(RecordKind Kind, int Count, int Detail, int Length);

/// <summary>A stack of records that the filter pushes and the reverse sweep pops.</summary>
internal unsafe struct History
{
    /// <summary>Null if no history is kept.</summary>
    public double* Start;

    public long Capacity;

    public long Used;

    /// <summary>The most that one step writes.</summary>
    public long Step;

    public readonly bool IsKept => Start is not null;

    public readonly bool IsFull => IsKept && Used + Step > Capacity;

    public readonly Label Top => *(Label*)(Start + Used - 2);

    /// <summary>The payload of the record that was popped last.</summary>
    public readonly double* Popped => Start + Used;

    public static long RecordLength(long payload) => (payload + 2 + 3) & -4;

    /// <summary>Returns the payload.</summary>
    public double* Push(RecordKind kind, int count, int detail, long payload)
    {
        double* start = Start + Used;
        long length = RecordLength(payload);
        Used += length;
        *(Label*)(Start + Used - 2) = new Label(kind, count, detail, (int)length);
        return start;
    }

    public Label Pop()
    {
        Label label = Top;
        Used -= label.Length;
        return label;
    }
}
