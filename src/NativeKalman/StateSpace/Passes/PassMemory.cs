using System.Buffers;
using NativeKalman.Backends;

namespace NativeKalman.StateSpace;

/// <summary>
/// The temporary arrays of one pass, given back together. Each thread reuses these, so a warm pass allocates
/// nothing.
/// </summary>
internal sealed class PassMemory : IDisposable
{
    [ThreadStatic]
    private static PassMemory? idle;

    private readonly List<Scratch> numbers = [];
    private readonly List<int[]> integers = [];
    private PassMemory? next;

    public static PassMemory Rent()
    {
        PassMemory memory = idle ?? new PassMemory();
        idle = memory.next;
        return memory;
    }

    public Memory<double> Zeros(long length)
    {
        Memory<double> zeros = Unset(length);
        zeros.Span.Clear();
        return zeros;
    }

    /// <summary>Holds whatever an earlier pass left there.</summary>
    public Memory<double> Unset(long length)
    {
        if (length == 0)
        {
            return default;
        }

        ResultTable.RequireRoom(length);
        numbers.Add(Scratch.Rent(length));
        return numbers[^1].Memory;
    }

    public Memory<double> Copy(ReadOnlySpan<double> source)
    {
        Memory<double> copy = Unset(source.Length);
        source.CopyTo(copy.Span);
        return copy;
    }

    /// <summary>0, stride, 2 stride and so on.</summary>
    public Memory<int> Ramp(int length, int stride = 1)
    {
        int[] ramp = ArrayPool<int>.Shared.Rent(length);
        integers.Add(ramp);
        for (int i = 0; i < length; i++)
        {
            ramp[i] = i * stride;
        }

        return ramp.AsMemory(0, length);
    }

    public void Dispose()
    {
        numbers.ForEach(scratch => scratch.Dispose());
        integers.ForEach(ramp => ArrayPool<int>.Shared.Return(ramp));
        numbers.Clear();
        integers.Clear();
        (next, idle) = (idle, this);
    }
}
