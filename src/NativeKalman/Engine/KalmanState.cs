using NativeKalman.LinearAlgebra;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Engine;

/// <summary>The numbers that pass from segment to segment, as <c>nativekalman/kalman.h</c> lays them out.</summary>
internal static class KalmanState
{
    /// <summary>The entry of the adjoint's header that the square-root form sets.</summary>
    private const int AdjointFactored = 0;

    public static long Length(long m) => NKAL_STATE_HEADER + (m * ((3 * m) + 4));

    /// <summary>The length of the part of a state that is in use.</summary>
    public static int UsedLength(ReadOnlySpan<double> state, int m) =>
        NKAL_STATE_HEADER + (m * (2 + MatrixWidth(state, m))) + InformationLength(state);

    /// <summary>
    /// For a pass that starts in the square-root form, or with a diffuse start in the sparse one, or neither.
    /// </summary>
    public static long AdjointLength(long m, bool squareRoot, bool diffuse) =>
        NKAL_ADJOINT_HEADER
        + (m * (m + 1))
        + (
            squareRoot ? m * ((20 * m) + 3)
            : diffuse ? m * ((2 * m) + 1)
            : 0
        );

    /// <summary>The means of the first states.</summary>
    public static ReadOnlySpan<double> Mean(ReadOnlySpan<double> state, int count) =>
        state.Slice(NKAL_STATE_HEADER, count);

    /// <summary>The covariance of the first of m states in the covariance form, as a pass would write it.</summary>
    public static void CopyCovariance(ReadOnlySpan<double> state, int m, int count, Span<double> destination)
    {
        ReadOnlySpan<double> p = state[(NKAL_STATE_HEADER + (2 * m))..];
        for (int j = 0; j < count; j++)
        {
            destination[j * (count + 1)] = Math.Max(0, p[j * (m + 1)]);
            for (int i = 0; i < j; i++)
            {
                destination[i + (j * count)] = destination[j + (i * count)] = (p[i + (j * m)] + p[j + (i * m)]) / 2;
            }
        }
    }

    public static bool IsDiffuse(ReadOnlySpan<double> state) => state[NKAL_STATE_DIFFUSE] > 0;

    public static bool IsFactored(ReadOnlySpan<double> state) => state[NKAL_STATE_FACTORED] != 0;

    /// <summary>
    /// Writes the used part of the state before the first step, for a pass that starts in either form.
    /// </summary>
    public static void Start(in KalmanSystem system, Span<double> state, bool squareRoot)
    {
        int m = system.States;
        state[..(NKAL_STATE_HEADER + (2 * m))].Clear();
        system.InitialMean.Span.CopyTo(state[NKAL_STATE_HEADER..]);
        Span<double> covariance = state.Slice(NKAL_STATE_HEADER + (2 * m), m * m);
        system.InitialCovariance.Span.CopyTo(covariance);
        state[NKAL_STATE_DIFFUSE] = ClearDiffuse(system.Diffuse.Span, covariance, double.PositiveInfinity);
        if (squareRoot && system.InitialFactor?.Value is { } factor)
        {
            state[NKAL_STATE_FACTORED] = 1;
            state[NKAL_STATE_WIDTH] = factor.Write(system, covariance);
        }
    }

    /// <summary>The derivatives by the start's mean and covariance, r and (r r' - N) / 2, if they are wanted.</summary>
    public static void StartGradient(in KalmanSystem system, ReadOnlySpan<double> adjoint, in ReverseOutputs outputs)
    {
        int m = system.States;
        ReadOnlySpan<double> r = adjoint.Slice(NKAL_ADJOINT_HEADER, m),
            n = adjoint[(NKAL_ADJOINT_HEADER + m)..];
        r[..outputs.InitialMeanGradient.Length].CopyTo(outputs.InitialMeanGradient);
        Span<double> gradCovariance = outputs.InitialCovarianceGradient;
        if (gradCovariance.IsEmpty)
        {
            return;
        }

        Span<double> low = adjoint[AdjointFactored] == 0 ? default : outputs.InitialCovarianceGradientLow;
        for (int j = 0; j < m; j++)
        {
            for (int i = 0; i < m; i++)
            {
                gradCovariance[i + (j * m)] = (0.5 * r[i] * r[j]) - (0.25 * (n[i + (j * m)] + n[j + (i * m)]));
            }
        }

        for (int k = 0; k < low.Length; k++)
        {
            DoubleDouble twice = ((DoubleDouble)r[k % m] * r[k / m]) - new DoubleDouble(n[k], n[k + (m * m)]);
            low[k] = ((twice * 0.5) - gradCovariance[k]).High;
        }

        ClearDiffuse(system.Diffuse.Span, gradCovariance, 0);
    }

    /// <summary>A factor, or a covariance with the sparse form's diffuse columns after it.</summary>
    private static int MatrixWidth(ReadOnlySpan<double> state, int m) =>
        IsFactored(state)
            ? (int)state[NKAL_STATE_WIDTH]
            : m + (state[NKAL_STATE_STARTED] != 0 ? (int)state[NKAL_STATE_DIFFUSE] : 0);

    private static int InformationLength(ReadOnlySpan<double> state) =>
        state[NKAL_STATE_GATHERED] > 0 && (int)state[NKAL_STATE_DIFFUSE] is var k ? k * (k + 2) : 0;

    /// <summary>Clears the rows and columns of the diffuse states but for their diagonal, and counts them.</summary>
    private static int ClearDiffuse(ReadOnlySpan<bool> diffuse, Span<double> matrix, double diagonal)
    {
        int m = diffuse.Length,
            count = 0;
        for (int j = 0; j < m; j++)
        {
            for (int i = 0; diffuse[j] && i < m; i++)
            {
                matrix[i + (j * m)] = matrix[j + (i * m)] = i == j ? diagonal : 0;
            }

            count += diffuse[j] ? 1 : 0;
        }

        return count;
    }
}
