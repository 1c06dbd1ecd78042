using NativeKalman.Interop;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>The values of a step, or the few that stand for them after a collapse. NaN is missing.</summary>
internal unsafe struct Batch
{
    public double* Values,
        Offsets,
        Noise,
        Loadings;

    /// <summary>From one row of loadings to the next.</summary>
    public int Stride;

    public int Length;

    /// <summary>In the system, or -1 after a collapse.</summary>
    public int FirstValue;

    public int FirstRow;

    public readonly bool IsCollapsed => FirstValue < 0;

    public readonly double Centred(int i) => Offsets is null ? Values[i] : Values[i] - Offsets[i];

    /// <summary>Adds one value's derivatives by itself, its offset and its noise: -u, u and (u² - d) / 2.</summary>
    public readonly void Credit(nkal_reverse_outputs* outputs, int i, double u, double d)
    {
        if (outputs->grad_value is not null)
        {
            outputs->grad_value[FirstValue + i] -= u;
        }

        if (outputs->grad_offset is not null)
        {
            outputs->grad_offset[FirstRow + i] += u;
        }

        if (outputs->grad_noise is not null)
        {
            outputs->grad_noise[FirstRow + i] += 0.5 * ((u * u) - d);
        }
    }

    public static bool AreCredited(nkal_reverse_outputs* outputs) =>
        outputs->grad_loading is not null
        || outputs->grad_noise is not null
        || outputs->grad_offset is not null
        || outputs->grad_value is not null;
}
