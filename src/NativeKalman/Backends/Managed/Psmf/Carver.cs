namespace NativeKalman.Backends.Managed.Psmf;

/// <summary>
/// Cuts a workspace into pieces. One without memory only counts, so one routine both sizes and carves.
/// </summary>
internal ref struct Carver(Span<double> memory)
{
    private readonly Span<double> memory = memory;

    public long Used { get; private set; }

    public Span<double> Take(int count)
    {
        Used += count;
        return memory.IsEmpty ? default : memory.Slice((int)Used - count, count);
    }
}
