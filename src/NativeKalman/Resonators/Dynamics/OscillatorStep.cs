using System.Numerics;
using NativeKalman.Factorization;

namespace NativeKalman.Resonators;

/// <summary>
/// The exact step of f'' + a f' + b f = unit white noise over a gap: (f, f') becomes T (f, f') + N(0, Q). With
/// <see cref="Dual"/> for <typeparamref name="T"/> the derivatives come along.
/// </summary>
/// <remarks>
/// A series over a short gap is doubled up to the whole one. Unlike the closed form, that cancels nowhere and has no
/// special case at a = 0 or b = 0.
/// </remarks>
internal readonly record struct OscillatorStep<T>(T T11, T T21, T T12, T T22, T Q11, T Q12, T Q22)
    where T : struct,
        IAdditionOperators<T, T, T>,
        ISubtractionOperators<T, T, T>,
        IMultiplyOperators<T, T, T>,
        IMultiplyOperators<T, double, T>,
        IMultiplicativeIdentity<T, T>
{
    /// <param name="a">The damping.</param>
    /// <param name="omega">The angular frequency; b = a²/2 + ω².</param>
    /// <param name="rate">The value of a + ω, which bounds how fast anything changes.</param>
    /// <param name="gap">The time to step over.</param>
    public static OscillatorStep<T> Over(T a, T omega, double rate, double gap)
    {
        int doublings = Math.Clamp(Math.ILogB(rate * gap), -2, 1024) + 2;
        double shortGap = Math.ScaleB(gap, -doublings);
        OscillatorStep<T> step = Series(a, (a * a * 0.5) + (omega * omega), rate * shortGap, shortGap);
        for (int i = 0; i < doublings; i++)
        {
            step = step.Then(step);
        }

        return step;
    }

    /// <summary>This step and then another, (U, R): the transition is U T, and the covariance U Q U' + R.</summary>
    public OscillatorStep<T> Then(in OscillatorStep<T> next)
    {
        T m11 = (next.T11 * Q11) + (next.T12 * Q12),
            m12 = (next.T11 * Q12) + (next.T12 * Q22);
        T m21 = (next.T21 * Q11) + (next.T22 * Q12),
            m22 = (next.T21 * Q12) + (next.T22 * Q22);
        return new(
            (next.T11 * T11) + (next.T12 * T21),
            (next.T21 * T11) + (next.T22 * T21),
            (next.T11 * T12) + (next.T12 * T22),
            (next.T21 * T12) + (next.T22 * T22),
            (m11 * next.T11) + (m12 * next.T12) + next.Q11,
            (m11 * next.T21) + (m12 * next.T22) + next.Q12,
            (m21 * next.T21) + (m22 * next.T22) + next.Q22
        );
    }

    // With u the response to an impulse and v = u', Taylor series give u, v and Q11 = ∫u². The rest follows from
    // u'' = -a v - b u and integration by parts. The variables hold the latest terms of u, v, u², u v and v².
    private static OscillatorStep<T> Series(T a, T b, double reach, double h)
    {
        T one = T.MultiplicativeIdentity;
        T u = default,
            v = one,
            uu = default,
            uv = default,
            vv = one;
        T sumU = default,
            sumV = one,
            integral = default;

        // The derivative of ∫u² by b starts at the fifth term, so the terms are measured against that one.
        double size = 1;
        for (int k = 1; size > 1e-17; k++)
        {
            double step = h / k;
            integral += uu * step;
            (u, v) = (v * step, ((a * v) + (b * u)) * -step);
            (uu, uv, vv) = (uv * (2 * step), (vv - (a * uv) - (b * uu)) * step, ((a * vv) + (b * uv)) * (-2 * step));
            sumU += u;
            sumV += v;
            size *= k < 5 ? 1 : Math.Min(3 * reach, 2) / k;
        }

        T cross = sumU * sumU * 0.5;
        return new(
            sumV + (a * sumU),
            b * sumU * -1.0,
            sumU,
            sumV,
            integral,
            cross,
            (sumU * sumV) + (a * cross) + (b * integral)
        );
    }
}
