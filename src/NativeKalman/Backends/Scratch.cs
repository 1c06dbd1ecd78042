using System.Numerics;
using System.Runtime.CompilerServices;

namespace NativeKalman.Backends;

/// <summary>
/// Uninitialised working memory that never moves and starts on a cache line. Each thread keeps the blocks it gives
/// back, so a warm call allocates nothing.
/// </summary>
internal readonly unsafe struct Scratch : IDisposable
{
    /// <summary>The most doubles that one block can hold.</summary>
    public const int MaxLength = 2_000_000_000;

    private const int CacheLine = 8;
    private const int LargestKept = 1 << 23;

    [ThreadStatic]
    private static Stack<double[]>?[]? kept;

    /// <summary>The last larger block, which the collector may take back.</summary>
    [ThreadStatic]
    private static WeakReference<double[]?>? large;

    private readonly double[] block;
    private readonly int start;

    private Scratch(double[] block, int length)
    {
        this.block = block;
        start = (int)(-(long)Unsafe.AsPointer(ref block[0]) / sizeof(double) & (CacheLine - 1));
        Length = length;
    }

    public int Length { get; }

    public Span<double> Span => block.AsSpan(start, Length);

    public Memory<double> Memory => block.AsMemory(start, Length);

    public double* Pointer => (double*)Unsafe.AsPointer(ref block[start]);

    public static Scratch Rent(long length)
    {
        if (length is < 0 or > MaxLength)
        {
            throw new ArgumentException(
                $"This problem needs a work array of {length} numbers; the limit is {MaxLength}."
            );
        }

        int capacity = length > LargestKept ? (int)length : (int)BitOperations.RoundUpToPowerOf2((uint)length | 32);
        double[]? block =
            capacity > LargestKept ? TakeLarge(capacity)
            : Shelf(capacity).TryPop(out double[]? top) ? top
            : null;
        return new Scratch(
            block ?? GC.AllocateUninitializedArray<double>(capacity + CacheLine, pinned: true),
            (int)length
        );
    }

    public void Dispose()
    {
        if (block is not null && block.Length - CacheLine <= LargestKept)
        {
            Shelf(block.Length - CacheLine).Push(block);
        }
        else if (
            block is not null
            && !((large ??= new(null)).TryGetTarget(out double[]? other) && other.Length > block.Length)
        )
        {
            large.SetTarget(block);
        }
    }

    /// <summary>A block much larger than asked for is left for the caller that needs it.</summary>
    private static double[]? TakeLarge(int capacity)
    {
        if (
            large is null
            || !large.TryGetTarget(out double[]? block)
            || block.Length - CacheLine < capacity
            || block.Length / 2 > capacity
        )
        {
            return null;
        }

        large.SetTarget(null);
        return block;
    }

    private static Stack<double[]> Shelf(int capacity) =>
        (kept ??= new Stack<double[]>?[32])[int.Log2(capacity)] ??= new();
}
