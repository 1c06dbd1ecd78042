using System.Runtime.InteropServices;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Values with their rows of loadings and their noise variances, or the gradient with respect to those.
/// </summary>
internal readonly ref struct RowBlock(Span<double> values, Span<double> loadings, Span<double> noise)
{
    public Span<double> Values { get; } = values;

    public Span<double> Loadings { get; } = loadings;

    public Span<double> Noise { get; } = noise;

    private int States => Loadings.Length / Noise.Length;

    /// <summary>The system's own memory, which may be written only by whoever made it.</summary>
    public static RowBlock Of(scoped in KalmanSystem system) =>
        new(
            MemoryMarshal.AsMemory(system.Values).Span,
            MemoryMarshal.AsMemory(system.Loadings).Span,
            MemoryMarshal.AsMemory(system.Noise).Span
        );

    public static RowBlock Of(scoped in SystemGradient grad) =>
        new(grad.Values.Span, grad.Loadings.Span, grad.Noise.Span);

    public static RowBlock Zeros(int rows, int states, PassMemory memory) =>
        new(memory.Zeros(rows).Span, memory.Zeros((long)rows * states).Span, memory.Zeros(rows).Span);

    public RowBlock Slice(int first, int count) =>
        new(Values.Slice(first, count), Loadings.Slice(first * States, count * States), Noise.Slice(first, count));

    /// <summary>Copies the listed rows to the start of <paramref name="room"/>, and returns them.</summary>
    public RowBlock Gather(scoped ReadOnlySpan<int> listed, RowBlock room)
    {
        int m = States;
        for (int k = 0; k < listed.Length; k++)
        {
            (room.Values[k], room.Noise[k]) = (Values[listed[k]], Noise[listed[k]]);
            Loadings.Slice(listed[k] * m, m).CopyTo(room.Loadings[(k * m)..]);
        }

        return room.Slice(0, listed.Length);
    }

    /// <summary>The reverse of <see cref="Gather"/>.</summary>
    public void Scatter(scoped ReadOnlySpan<int> listed, RowBlock rows)
    {
        int m = States;
        for (int k = 0; k < listed.Length; k++)
        {
            (Values[listed[k]], Noise[listed[k]]) = (rows.Values[k], rows.Noise[k]);
            rows.Loadings.Slice(k * m, m).CopyTo(Loadings[(listed[k] * m)..]);
        }
    }
}
