using static NativeKalman.Backends.Spans;

namespace NativeKalman.Backends.Managed.Psmf;

/// <summary>The prediction of the state, and its derivative by the parameters.</summary>
internal readonly ref struct Motion
{
    private readonly PsmfFilter filter;
    private readonly Span<double> previous;
    private readonly Span<double> jacobian;
    private readonly Span<double> slopes;
    private readonly Span<double> product;

    public Motion(PsmfFilter filter, scoped ref Carver memory)
    {
        this.filter = filter;
        previous = memory.Take(filter.States);
        jacobian = memory.Take(filter.Covariance.Length);
        slopes = memory.Take(filter.Parameters.Length);
        product = memory.Take(filter.Covariance.Length);
    }

    /// <summary>mean = f(mean) and P = F P F' + Q.</summary>
    public void Predict()
    {
        int m = filter.States;
        filter.Step++;
        if (filter.Motion == PsmfMotion.Given)
        {
            filter.Given.AsSpan(0, m).CopyTo(filter.Mean);
            Transform(filter.Given.AsSpan(m), filter.Covariance);
        }
        else if (filter.Motion != PsmfMotion.RandomWalk)
        {
            filter.Mean.CopyTo(previous);
            PsmfSteps.Move(filter.Motion, filter.Parameters, filter.Step, previous, filter.Mean, jacobian, slopes);
            Transform(jacobian, filter.Covariance);
        }

        AddScaled(1, filter.ProcessCovariance, filter.Covariance);
    }

    /// <summary>
    /// Adds to the gradient, from the derivative <paramref name="grad"/> the predicted coefficient i.
    /// </summary>
    public void Chain(int i, double grad)
    {
        int each = filter.Parameters.Length / filter.States;
        if (filter.Motion == PsmfMotion.Given)
        {
            filter.GivenGradient[i] += grad;
        }
        else if (filter.Motion == PsmfMotion.Linear)
        {
            for (int j = 0; j < each; j++)
            {
                filter.Gradient[i + (j * each)] += grad * previous[j];
            }
        }
        else
        {
            AddScaled(grad, slopes.Slice(i * each, each), filter.Gradient.AsSpan(i * each));
        }
    }

    private void Transform(ReadOnlySpan<double> f, Span<double> p)
    {
        int m = filter.States;
        product.Clear();
        for (int entry = 0; entry < p.Length; entry++)
        {
            (int j, int k) = Math.DivRem(entry, m);
            AddScaled(p[entry], f.Slice(k * m, m), product[(j * m)..]);
        }

        p.Clear();
        for (int entry = 0; entry < p.Length; entry++)
        {
            (int k, int j) = Math.DivRem(entry, m);
            AddScaled(f[entry], product.Slice(k * m, m), p[(j * m)..]);
        }

        Coefficients.Mirror(p, m);
    }
}
