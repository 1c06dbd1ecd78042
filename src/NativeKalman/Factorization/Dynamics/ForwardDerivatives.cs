using System.Runtime.InteropServices;
using NativeKalman.Backends;

namespace NativeKalman.Factorization;

/// <summary>Differentiates a user's function exactly, by calling it once for each state and each parameter.</summary>
internal sealed class ForwardDerivatives(DynamicsFunction function)
{
    public void Evaluate(
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> parameters,
        long step,
        Span<double> next,
        Span<double> byState,
        Span<double> byParameters
    )
    {
        int m = state.Length,
            count = m + parameters.Length;
        using var memory = Scratch.Rent(2L * (count + m));
        Span<Dual> all = MemoryMarshal.Cast<double, Dual>(memory.Span),
            inputs = all[..count],
            outputs = all[count..];
        for (int j = 0; j < count; j++)
        {
            inputs[j] = j < m ? state[j] : parameters[j - m];
        }

        for (int j = 0; j < count; j++)
        {
            outputs.Clear();
            inputs[j] = inputs[j] with { Slope = 1 };
            function(inputs[..m], inputs[m..], step, outputs);
            inputs[j] = inputs[j].Value;
            Span<double> column = j < m ? byState[(j * m)..] : byParameters[((j - m) * m)..];
            for (int i = 0; i < m; i++)
            {
                (next[i], column[i]) = outputs[i];
            }
        }
    }
}
