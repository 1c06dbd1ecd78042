using NativeKalman.Engine;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// Widens a system of m factors for subjects. Their offsets follow the factors as constant states, in diagonal blocks
/// of m. A new subject is a step with T = 0 and the start's covariance for Q, so that one pass serves a whole study.
/// </summary>
internal static class SubjectStates
{
    public static KalmanSystem Widen(in KalmanSystem plain, OuRows rows, double[] offsetVariances)
    {
        int m = plain.States,
            p = plain.Series,
            states = m + offsetVariances.Length,
            gaps = plain.TableSize,
            size = states * m;
        double[] transitions = new double[Require.Size((gaps + 1L) * size, "The table of transitions")],
            covariances = new double[transitions.Length];
        double[] loadings = new double[p * states],
            start = new double[states * states];
        CopyRows(plain.Transitions.Span, m * m, transitions, size, gaps, m * m);
        CopyRows(plain.ProcessCovariances.Span, m * m, covariances, size, gaps, m * m);
        CopyRows(plain.Loadings.Span, m, loadings, states, p, m);
        CopyRows(plain.InitialCovariance.Span, m, start, states, m, m);
        plain.InitialCovariance.Span.CopyTo(covariances.AsSpan(gaps * size));
        for (int j = m; j < states; j++)
        {
            loadings[((j - m) * states) + j] = 1;
            start[j * (states + 1)] = covariances[(gaps * size) + Diagonal(j, m)] = offsetVariances[j - m];
            for (int gap = 0; gap < gaps; gap++)
            {
                transitions[(gap * size) + Diagonal(j, m)] = 1;
            }
        }

        return plain with
        {
            States = states,
            Dynamics = null,
            Transitions = transitions,
            ProcessCovariances = covariances,
            TransitionIndex = rows.GapIndex,
            Loadings = loadings,
            InitialCovariance = start,
        };
    }

    /// <summary>The reverse pass over a widened system, with its derivatives laid out as the plain one's.</summary>
    /// <param name="wide">The system.</param>
    /// <param name="plain">Where to write, but for the derivatives by the offsets' variances.</param>
    /// <param name="gradOffsetVariances">Where to write those.</param>
    /// <param name="settings">How to run the pass.</param>
    public static double Gradient(
        in KalmanSystem wide,
        in ReverseOutputs plain,
        Span<double> gradOffsetVariances,
        in PassSettings settings
    )
    {
        int m = wide.Block,
            states = wide.States,
            gaps = wide.TableSize - 1,
            size = states * m;
        ReverseOutputs all = plain with
        {
            TransitionGradient = new double[wide.Transitions.Length],
            ProcessCovarianceGradient = new double[wide.Transitions.Length],
            LoadingGradient = new double[wide.Loadings.Length],
            InitialCovarianceGradient = new double[states * states],
        };
        double value = KalmanEngine.Reverse(wide, all, settings).LogLikelihood;
        CopyRows(all.TransitionGradient, size, plain.TransitionGradient, m * m, gaps, m * m);
        CopyRows(all.ProcessCovarianceGradient, size, plain.ProcessCovarianceGradient, m * m, gaps, m * m);
        CopyRows(all.LoadingGradient, states, plain.LoadingGradient, m, wide.Series, m);
        ReadOnlySpan<double> first = all.InitialCovarianceGradient,
            later = all.ProcessCovarianceGradient[(gaps * size)..];
        for (int i = 0; i < plain.InitialCovarianceGradient.Length; i++)
        {
            plain.InitialCovarianceGradient[i] = first[(i / m * states) + (i % m)] + later[i];
        }

        for (int j = m; j < states; j++)
        {
            gradOffsetVariances[j - m] = first[j * (states + 1)] + later[Diagonal(j, m)];
        }

        return value;
    }

    private static int Diagonal(int state, int block) => (state * block) + (state % block);

    private static void CopyRows(
        ReadOnlySpan<double> from,
        int fromStride,
        Span<double> to,
        int toStride,
        int count,
        int length
    )
    {
        for (int i = 0; i < count; i++)
        {
            from.Slice(i * fromStride, length).CopyTo(to[(i * toStride)..]);
        }
    }
}
