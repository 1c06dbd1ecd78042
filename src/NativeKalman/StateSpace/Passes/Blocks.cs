using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Sums between parts of column-major matrices. An empty source or destination makes each of them do nothing.
/// </summary>
internal static class Blocks
{
    public static void Add(ReadOnlySpan<double> source, Span<double> destination, double factor = 1)
    {
        if (!source.IsEmpty && !destination.IsEmpty)
        {
            Spans.AddScaled(factor, source, destination[..source.Length]);
        }
    }

    /// <summary>
    /// Adds the leading n x n block of one matrix to that of another. The strides are those of their columns.
    /// </summary>
    public static void AddSquare(
        int n,
        ReadOnlySpan<double> source,
        int sourceStride,
        Span<double> destination,
        int stride
    )
    {
        for (int j = 0; j < n && !source.IsEmpty && !destination.IsEmpty; j++)
        {
            Add(source.Slice(j * sourceStride, n), destination[(j * stride)..]);
        }
    }

    /// <summary>y += A u.</summary>
    public static void AddProduct(ReadOnlySpan<double> a, ReadOnlySpan<double> u, Span<double> y)
    {
        for (int j = 0; j < u.Length && !a.IsEmpty; j++)
        {
            Add(a.Slice(j * y.Length, y.Length), y, u[j]);
        }
    }

    /// <summary>A += g u'.</summary>
    public static void AddOuter(ReadOnlySpan<double> g, ReadOnlySpan<double> u, Span<double> a)
    {
        for (int j = 0; j < u.Length && !a.IsEmpty; j++)
        {
            Add(g, a[(j * g.Length)..], u[j]);
        }
    }

    /// <summary>One of the equally long entries of a table; empty if the table is.</summary>
    public static Span<double> Entry(this Memory<double> table, int entry, int size) =>
        table.IsEmpty ? default : table.Span.Slice(entry * size, size);

    /// <inheritdoc cref="Entry(Memory{double}, int, int)"/>
    public static ReadOnlySpan<double> Entry(this ReadOnlyMemory<double> table, int entry, int size) =>
        table.IsEmpty ? default : table.Span.Slice(entry * size, size);
}

/// <summary>Finds and uses transitions that are block diagonal, which make a prediction O(m²).</summary>
internal static class DiagonalBlocks
{
    /// <summary>Below this many states the dense kernels are as fast.</summary>
    private const int FewestStates = 16;

    /// <summary>
    /// The smallest b for which a square matrix is zero, at every step, outside diagonal blocks of size b.
    /// </summary>
    public static int SmallestSize(ModelMatrix matrix)
    {
        int m = matrix.RowCount;
        int[] reach = new int[m];
        for (int column = 0; column * m < matrix.Entries.Length; column++)
        {
            ReadOnlySpan<double> entries = matrix.Entries.AsSpan(column * m, m);
            (int j, int first, int last) = (column % m, 0, m - 1);
            while (first < j && entries[first] == 0)
            {
                first++;
            }

            while (last > j && entries[last] == 0)
            {
                last--;
            }

            reach[first] = Math.Max(reach[first], j);
            reach[j] = Math.Max(reach[j], last);
        }

        for (int size = 1; ; size++)
        {
            int i = 0;
            while (i < m && reach[i] < i - (i % size) + size)
            {
                i++;
            }

            if (i == m)
            {
                return size;
            }
        }
    }

    /// <summary>The same system with its dense transitions stored in blocks, where that pays.</summary>
    public static KalmanSystem Pack(in KalmanSystem system, int block, PassMemory memory)
    {
        int m = system.States;
        if (m < FewestStates || 4 * block > m)
        {
            return system;
        }

        Memory<double> packed = memory.Zeros((long)system.TableSize * m * block);
        for (int column = 0; column < system.TableSize * m; column++)
        {
            int first = column % m / block * block;
            system
                .Transitions.Entry(column, m)
                .Slice(first, Math.Min(block, m - first))
                .CopyTo(packed.Entry(column, block));
        }

        return system with
        {
            Block = block,
            ProcessBlock = m,
            Transitions = packed,
        };
    }
}
