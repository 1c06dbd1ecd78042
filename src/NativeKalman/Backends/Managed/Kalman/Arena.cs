namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// Carves a workspace into whole cache lines. With no start it only counts, so one routine both sizes and carves.
/// </summary>
internal unsafe struct Arena
{
    public double* Start;

    public long Used;

    public double* Take(long count)
    {
        double* piece = Start + Used;
        Used += (count + 7) & -8;
        return piece;
    }

    public int* TakeIntegers(long count) => (int*)Take((count + 1) / 2);
}
