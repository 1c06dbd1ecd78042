using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// The E-step: the scores given the data, and the residuals they leave. The M-step keeps both up to date.
/// </summary>
internal sealed class Posterior
{
    private readonly Sample sample;
    private readonly double[] atPlaces,
        loadings,
        noise,
        stateMeans,
        stateCovariances;
    private readonly int count,
        order;

    public Posterior(Sample sample, int components, int order)
    {
        (this.sample, count, this.order, States) = (sample, components, order, components * (order + 1));
        stateCovariances = new double[Require.Size((long)sample.Steps * States * States, "The scores' covariances")];
        stateMeans = new double[sample.Steps * States];
        loadings = new double[Require.Size((long)sample.Count * count, "The table of components")];
        (atPlaces, noise, Residuals) = (new double[sample.Places], new double[sample.Count], new double[sample.Count]);
        Columns = [.. Enumerable.Range(0, 2 + count).Select(_ => new double[sample.Count])];
        Scores = [.. Enumerable.Range(0, count).Select(_ => new double[order + sample.Steps])];
        Array.Fill(Columns[0], 1);
    }

    /// <summary>For each component, a score and its p lags.</summary>
    public int States { get; }

    /// <summary>At each value's place: 1, μ1, and each component. These are what curves and scores multiply.</summary>
    public double[][] Columns { get; }

    /// <summary>The mean of each score, from step -p on.</summary>
    public double[][] Scores { get; }

    public double[] Residuals { get; }

    /// <summary>The covariance of the states at a step.</summary>
    public ReadOnlySpan<double> StateCovariance(int step) =>
        stateCovariances.AsSpan(step * States * States, States * States);

    public double Covariance(int step, int j, int l) =>
        stateCovariances[(step * States * States) + ((j + (l * States)) * (order + 1))];

    /// <summary>Smooths the scores under some parameters, and returns the log-likelihood.</summary>
    public double Update(Parameters at, CancellationToken cancellationToken)
    {
        SubtractMean(at);
        for (int j = 0; j < count; j++)
        {
            double[] column = Columns[2 + j];
            for (int v = 0; v < column.Length; v++)
            {
                loadings[(v * count) + j] = column[v];
            }
        }

        Array.Fill(noise, at.Noise);
        PassResult result = KalmanEngine.Reverse(
            ScoreSystem.Build(at.Scores, order + 1, sample.StepStart, Residuals, loadings, noise),
            new ReverseOutputs
            {
                Smoothed = new Moments { Mean = stateMeans, Covariance = stateCovariances },
            },
            new PassSettings(sample.Backend, null, cancellationToken)
        );
        for (int j = 0; j < count; j++)
        {
            for (int t = -order; t < sample.Steps; t++)
            {
                Scores[j][order + t] = stateMeans[(Math.Max(t, 0) * States) + (j * (order + 1)) + Math.Max(-t, 0)];
            }

            Subtract(Columns[2 + j], Scores[j].AsSpan(order));
        }

        return result.LogLikelihood;
    }

    /// <summary>The residuals of this sample under scores that were smoothed from another.</summary>
    public void Predict(Parameters at, Posterior other)
    {
        SubtractMean(at);
        for (int j = 0; j < count; j++)
        {
            Subtract(Columns[2 + j], other.Scores[j].AsSpan(order));
        }
    }

    /// <summary>Takes a column times a curve from the residuals.</summary>
    public void Subtract(double[] column, ReadOnlySpan<double> curve)
    {
        for (int t = 0; t < sample.Steps; t++)
        {
            Spans.AddScaled(-curve[t], column.AsSpan(sample[t]), Residuals.AsSpan(sample[t]));
        }
    }

    /// <summary>Takes the sites' own effects from the residuals.</summary>
    public void SubtractSites(double[] coefficients)
    {
        int f = sample.Curves.SiteSize;
        for (int v = 0; v < Residuals.Length && coefficients.Length > 0; v++)
        {
            Residuals[v] -= Spans.Dot(
                coefficients.AsSpan(sample.Place[v] * f, f),
                sample.Curves.SiteRows.AsSpan(sample.Step[v] * f)
            );
        }
    }

    /// <summary>
    /// Moves the surface of a column, and the residuals with it, given the curve that it is multiplied by.
    /// </summary>
    public void Move(int column, ReadOnlySpan<double> change, ReadOnlySpan<double> curve)
    {
        sample.Surfaces.Evaluate(change, atPlaces);
        (double[] values, double[] residuals, int[] place, int[] step) = (
            Columns[column],
            Residuals,
            sample.Place,
            sample.Step
        );
        for (int v = 0; v < values.Length; v++)
        {
            double moved = atPlaces[place[v]];
            values[v] += moved;
            residuals[v] -= moved * curve[step[v]];
        }
    }

    /// <summary>Takes a surface from the residuals.</summary>
    public void SubtractSurface(ReadOnlySpan<double> weights)
    {
        Spread(weights, noise);
        Spans.AddScaled(-1, noise, Residuals);
    }

    private void SubtractMean(Parameters at)
    {
        Spread(at.Interaction, Columns[1]);
        for (int j = 0; j < count; j++)
        {
            Spread(at.Component(j), Columns[2 + j]);
        }

        sample.Values.CopyTo(Residuals, 0);
        SubtractSurface(at.PlaceEffect);
        Subtract(Columns[0], sample.Curves.Curve(at.TimeEffect));
        Subtract(Columns[1], sample.Curves.Curve(at.InteractionCurve));
        SubtractSites(at.Sites);
    }

    private void Spread(ReadOnlySpan<double> weights, double[] column)
    {
        sample.Surfaces.Evaluate(weights, atPlaces);
        (double[] values, int[] place) = (atPlaces, sample.Place);
        for (int v = 0; v < column.Length; v++)
        {
            column[v] = values[place[v]];
        }
    }
}
