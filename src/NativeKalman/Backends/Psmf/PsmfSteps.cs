namespace NativeKalman.Backends;

/// <summary>
/// The built-in dynamics and Adam, for the managed kernel and for the work that is done between passes.
/// </summary>
internal static class PsmfSteps
{
    /// <summary>The parameters that one coefficient has under <see cref="PsmfMotion.Harmonic"/>.</summary>
    public const int HarmonicParameters = 6;

    /// <summary>
    /// Writes f(x) for row <paramref name="step"/>, and its m x m Jacobian. A periodic form also writes the
    /// <paramref name="slopes"/>: for each parameter, the derivative of the one entry that it moves.
    /// </summary>
    public static void Move(
        PsmfMotion motion,
        ReadOnlySpan<double> theta,
        long step,
        ReadOnlySpan<double> x,
        Span<double> next,
        Span<double> jacobian,
        Span<double> slopes
    )
    {
        int m = x.Length;
        double turn = Math.Tau * step;
        jacobian.Clear();
        for (int i = 0; i < m; i++)
        {
            ref double diagonal = ref jacobian[i * (m + 1)];
            if (motion == PsmfMotion.RandomWalk)
            {
                (next[i], diagonal) = (x[i], 1);
            }
            else if (motion == PsmfMotion.Linear)
            {
                next[i] = 0;
                for (int j = 0; j < m; j++)
                {
                    next[i] += (jacobian[i + (j * m)] = theta[i + (j * m)]) * x[j];
                }
            }
            else if (motion == PsmfMotion.Cosine)
            {
                (double sine, next[i]) = Math.SinCos((turn * theta[i]) + x[i]);
                (diagonal, slopes[i]) = (-sine, -sine * turn);
            }
            else
            {
                ReadOnlySpan<double> t = theta[(HarmonicParameters * i)..];
                (double Sin, double Cos) first = Math.SinCos((turn * t[1]) + (t[2] * x[i]));
                (double Sin, double Cos) second = Math.SinCos((turn * t[4]) + (t[5] * x[i]));
                double rise = t[0] * first.Cos,
                    fall = -t[3] * second.Sin;
                next[i] = (t[0] * first.Sin) + (t[3] * second.Cos);
                diagonal = (rise * t[2]) + (fall * t[5]);
                ReadOnlySpan<double> own = [first.Sin, rise * turn, rise * x[i], second.Cos, fall * turn, fall * x[i]];
                own.CopyTo(slopes[(HarmonicParameters * i)..]);
            }
        }
    }

    /// <summary>
    /// A step of Adam. A frequency is learned as the phase that it gives row max(k, 1000), and is kept from being
    /// negative.
    /// </summary>
    public static void Learn(PsmfFilter filter, double rate)
    {
        double count = ++filter.Updates,
            turn = Math.Tau * Math.Max(1000, filter.Step);
        double meanShare = 1 - Math.Pow(0.9, count),
            squareShare = 1 - Math.Pow(0.999, count);
        Span<double> means = filter.Moments,
            squares = means[filter.Parameters.Length..];
        for (int i = 0; i < filter.Parameters.Length; i++)
        {
            bool frequency = filter.Motion == PsmfMotion.Cosine || (filter.Motion == PsmfMotion.Harmonic && i % 3 == 1);
            double unit = frequency ? 1 / turn : 1,
                slope = unit * filter.Gradient[i];
            means[i] = (0.9 * means[i]) + (0.1 * slope);
            squares[i] = (0.999 * squares[i]) + (0.001 * slope * slope);
            double direction = means[i] / meanShare / (Math.Sqrt(squares[i] / squareShare) + 1e-8);
            double moved = filter.Parameters[i] + (unit * rate * direction);
            filter.Parameters[i] = frequency && moved < 0 ? 0 : moved;
            filter.Gradient[i] = 0;
        }
    }
}
