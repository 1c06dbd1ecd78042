using NativeKalman.Backends;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>
/// What the inputs do, which involves no noise and so is worked out beside the filter: they move the factors by
/// d[t] = A u[t] + T (d[t-1] - A u[t]), and the values by Z d[t] + B u[t].
/// </summary>
internal sealed class InputPath
{
    private readonly OuCoordinates model;
    private readonly OuRows rows;
    private readonly ReadOnlyMemory<double> transitions;

    /// <summary>d[t-1] - A u[t], for each row.</summary>
    private readonly double[] lags;

    /// <summary>The <paramref name="transitions"/> are dense, one for each of the rows' gaps.</summary>
    public InputPath(OuCoordinates model, OuRows rows, ReadOnlyMemory<double> transitions)
    {
        (this.model, this.rows, this.transitions) = (model, rows, transitions);
        int m = model.Factors,
            p = model.Mean.Length,
            k = rows.Inputs!.SeriesCount;
        (Factors, lags, Values) = (new double[rows.Count * m], new double[rows.Count * m], new double[rows.Count * p]);
        for (int t = 0; t < rows.Count; t++)
        {
            ReadOnlySpan<double> u = rows.Inputs.Row(t);
            Span<double> d = Factors.AsSpan(t * m, m);
            for (int j = 0; j < m; j++)
            {
                d[j] = Spans.Dot(model.Drive.AsSpan(j * k, k), u);
                lags[(t * m) + j] = rows.Starts(t) ? 0 : Factors[((t - 1) * m) + j] - d[j];
            }

            for (int j = 0; j < m && !rows.Starts(t); j++)
            {
                Spans.AddScaled(lags[(t * m) + j], transitions.Span.Slice(Column(t, j), m), d);
            }

            for (int i = 0; i < p; i++)
            {
                Values[(t * p) + i] =
                    Spans.Dot(model.Loadings.AsSpan(i * m, m), d) + Spans.Dot(model.Shift.AsSpan(i * k, k), u);
            }
        }
    }

    /// <summary>d, row after row.</summary>
    public double[] Factors { get; }

    /// <summary>Z d + B u, row after row.</summary>
    public double[] Values { get; }

    /// <summary>Chains the derivatives by the values less <see cref="Values"/> back along the path.</summary>
    /// <param name="gradValues">By those values.</param>
    /// <param name="gradTransitions">Added to.</param>
    /// <param name="gradLoadings">Added to.</param>
    /// <param name="gradEffects">Written: by A and then by B, row after row.</param>
    public void AddGradient(
        ReadOnlySpan<double> gradValues,
        Span<double> gradTransitions,
        Span<double> gradLoadings,
        Span<double> gradEffects
    )
    {
        int m = model.Factors,
            p = model.Mean.Length,
            k = rows.Inputs!.SeriesCount;
        double[] gradPath = new double[m],
            gradBefore = new double[m];
        gradEffects.Clear();
        for (int t = rows.Count - 1; t >= 0; t--, (gradPath, gradBefore) = (gradBefore, gradPath))
        {
            ReadOnlySpan<double> u = rows.Inputs.Row(t);
            for (int i = 0; i < p; i++)
            {
                double slope = -gradValues[(t * p) + i];
                Spans.AddScaled(slope, model.Loadings.AsSpan(i * m, m), gradPath);
                Spans.AddScaled(slope, Factors.AsSpan(t * m, m), gradLoadings.Slice(i * m, m));
                Spans.AddScaled(slope, u, gradEffects.Slice((m + i) * k, k));
            }

            for (int j = 0; j < m; j++)
            {
                gradBefore[j] = 0;
                if (!rows.Starts(t))
                {
                    gradBefore[j] = Spans.Dot(transitions.Span.Slice(Column(t, j), m), gradPath);
                    Spans.AddScaled(lags[(t * m) + j], gradPath, gradTransitions.Slice(Column(t, j), m));
                }

                Spans.AddScaled(gradPath[j] - gradBefore[j], u, gradEffects.Slice(j * k, k));
            }
        }
    }

    /// <summary>Where column j of the transition to row t begins.</summary>
    private int Column(int t, int j) => ((rows.GapIndex.Span[t] * model.Factors) + j) * model.Factors;
}
