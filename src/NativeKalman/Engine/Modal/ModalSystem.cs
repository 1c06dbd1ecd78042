using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Engine;

/// <summary>
/// A system with dense transitions, rewritten in a <see cref="ModalBasis"/>, where a prediction takes O(m²):
/// T̃ = V⁻¹ T V, Q̃ = V⁻¹ Q V⁻ᵀ, c̃ = V⁻¹ c and z̃ = V'z.
/// </summary>
internal readonly ref struct ModalSystem
{
    /// <summary>
    /// The largest entry of T̃ outside its blocks that counts as rounding, with each mode in its own units.
    /// </summary>
    private const double LargestResidual = 1e-11;

    /// <summary>
    /// The largest ratio of the terms of a signal's variance to its noise. A state that is seen more sharply has a
    /// variance so small that it would keep fewer than eight digits.
    /// </summary>
    private const double Sharpest = 1e8;

    private readonly int m;
    private readonly IKernels kernels;
    private readonly ModalBasis basis;
    private readonly Scratch block;
    private readonly Span<double> product;

    /// <summary>The variance of each mode at the start, and then that of one step's shocks added to it.</summary>
    private readonly Span<double> variances;

    /// <summary>It lasts until this is disposed.</summary>
    public readonly KalmanSystem Value;

    public ModalSystem(scoped in KalmanSystem given, ModalBasis basis, IKernels kernels)
    {
        (m, this.basis, this.kernels) = (given.States, basis, kernels);
        int square = m * m,
            entries = given.TableSize;
        block = Scratch.Rent(((entries + 3L) * (square + (3 * m))) + given.Loadings.Length);
        Memory<double> rest = block.Memory,
            q = Take(ref rest, entries * square),
            p = Take(ref rest, square);
        product = Take(ref rest, square).Span;
        Span<double> dense = Take(ref rest, square).Span;
        Memory<double> z = Take(ref rest, given.Loadings.Length),
            t = Take(ref rest, entries * 2 * m),
            c = Take(ref rest, given.StateIntercepts.Length),
            a = Take(ref rest, given.InitialMean.Length);
        variances = Take(ref rest, m).Span;
        Times(basis.Rows, given.Loadings.Span, z.Span);
        Times(basis.Inverse, given.StateIntercepts.Span, c.Span);
        Times(basis.Inverse, given.InitialMean.Span, a.Span);
        Rebase(given.InitialCovariance.Span, p.Span);
        IsAccurate = true;
        for (int entry = 0; entry < entries && IsAccurate; entry++)
        {
            ReadOnlySpan<double> shocks = given.ProcessCovariances.Span.Slice(entry * square, square);
            Span<double> modalShocks = q.Span.Slice(entry * square, square);
            Rebase(shocks, modalShocks);
            Times(given.Transitions.Span.Slice(entry * square, square), basis.Vectors, product);
            Times(basis.Inverse, product, dense);
            IsAccurate =
                KeepsVariances(shocks, modalShocks, default, default)
                && KeepsVariances(shocks, modalShocks, given.InitialCovariance.Span, p.Span)
                && TryPack(dense, t.Span.Slice(entry * 2 * m, 2 * m));
        }

        Value = given with
        {
            Dynamics = null,
            Block = 2,
            ProcessBlock = m,
            Transitions = t,
            ProcessCovariances = q,
            StateIntercepts = c,
            Loadings = z,
            InitialMean = a,
            InitialCovariance = p,
        };
    }

    /// <summary>Whether the basis is well enough conditioned for this system. If not, nothing else is valid.</summary>
    public bool IsAccurate { get; }

    /// <summary>Whether no value is too sharp for the variances of the states to be computed in this basis.</summary>
    public bool IsAccurateForVariances()
    {
        ReadOnlySpan<double> noise = Value.Noise.Span,
            loadings = Value.Loadings.Span;
        for (int row = 0; row < noise.Length; row++)
        {
            if (!(Terms(loadings.Slice(row * m, m)) <= Sharpest * noise[row]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// The same destination, seen from the modes. Its weights may be kept in <paramref name="room"/>.
    /// </summary>
    public Moments Destination(Moments given, Memory<double> room)
    {
        StateSums view = given.View;
        if (view.IsIdentity)
        {
            return given with { View = new(default, m) { Weights = basis.Rows } };
        }

        Memory<double> weights = room[..(m * view.Count)];
        weights.Span.Clear();
        Times(basis.Rows, view.Weights.Span, weights.Span);
        for (int state = 0; state < view.Target.Length; state++)
        {
            if (view.Target.Span[state] is >= 0 and int sum)
            {
                Spans.AddScaled(1, basis.Rows.AsSpan(state * m, m), weights.Span[(sum * m)..]);
            }
        }

        return given with
        {
            View = new(default, view.Count) { Weights = weights },
        };
    }

    /// <summary>Writes the gradients that <paramref name="given"/> asks for, from those with respect to this.</summary>
    /// <param name="modal">With a dense gradient with respect to T̃.</param>
    /// <param name="given">The destination.</param>
    public void PullBack(scoped in ReverseOutputs modal, scoped in ReverseOutputs given)
    {
        Back(modal.TransitionGradient, basis.Rows, given.TransitionGradient);
        Back(modal.InitialCovarianceGradient, basis.Inverse, given.InitialCovarianceGradient);
        Symmetrize(given.InitialCovarianceGradient);
        for (int first = 0; first < given.ProcessCovarianceGradient.Length; first += m * m)
        {
            Span<double> gradQ = given.ProcessCovarianceGradient.Slice(first, m * m);
            Back(modal.ProcessCovarianceGradient.Slice(first, m * m), basis.Inverse, gradQ);
            Symmetrize(gradQ);
        }

        Times(basis.Inverse, modal.StateInterceptGradient, given.StateInterceptGradient, transposed: true);
        Times(basis.Inverse, modal.InitialMeanGradient, given.InitialMeanGradient, transposed: true);
        Times(basis.Vectors, modal.LoadingGradient, given.LoadingGradient);
    }

    public void Dispose() => block.Dispose();

    /// <summary>Cuts the first numbers off some memory.</summary>
    public static Memory<double> Take(scoped ref Memory<double> rest, int length)
    {
        Memory<double> taken = rest[..length];
        rest = rest[length..];
        return taken;
    }

    /// <summary>C = op(A) B for an m x m A, unless B or C is empty.</summary>
    private void Times(
        scoped ReadOnlySpan<double> a,
        scoped ReadOnlySpan<double> b,
        scoped Span<double> c,
        bool transposed = false
    )
    {
        if (!b.IsEmpty && !c.IsEmpty)
        {
            kernels.Multiply(transposed, false, m, b.Length / m, m, 1, a, m, b, m, 0, c, m);
        }
    }

    /// <summary>V⁻¹ C V⁻ᵀ.</summary>
    private void Rebase(scoped ReadOnlySpan<double> covariance, scoped Span<double> destination)
    {
        Times(basis.Inverse, covariance, product);
        kernels.Multiply(false, true, m, m, m, 1, product, m, basis.Inverse, m, 0, destination, m);
        Symmetrize(destination);
    }

    /// <summary>V⁻ᵀ G R, unless the destination is empty.</summary>
    private void Back(scoped ReadOnlySpan<double> grad, double[] right, scoped Span<double> destination)
    {
        if (!destination.IsEmpty)
        {
            Times(basis.Inverse, grad, product, transposed: true);
            Times(product, right, destination);
        }
    }

    private void Symmetrize(scoped Span<double> a)
    {
        for (int j = 0; j < m && !a.IsEmpty; j++)
        {
            for (int i = 0; i < j; i++)
            {
                a[i + (j * m)] = a[j + (i * m)] = (a[i + (j * m)] + a[j + (i * m)]) / 2;
            }
        }
    }

    /// <summary>The size of the terms of w'P w, from the variances of the modes.</summary>
    private double Terms(scoped ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int j = 0; j < m; j++)
        {
            sum += weights[j] * weights[j] * variances[j];
        }

        return sum;
    }

    /// <summary>
    /// Whether each state's variance in Q + P is not much smaller than the terms that give it back from the modes. That
    /// ratio is at most the square of V's condition number, and does not depend on the states' units. P may be empty.
    /// </summary>
    private bool KeepsVariances(
        scoped ReadOnlySpan<double> q,
        scoped ReadOnlySpan<double> modalQ,
        scoped ReadOnlySpan<double> p,
        scoped ReadOnlySpan<double> modalP
    )
    {
        for (int j = 0; j < m; j++)
        {
            variances[j] = modalQ[j * (m + 1)] + (p.IsEmpty ? 0 : modalP[j * (m + 1)]);
        }

        for (int i = 0; i < m; i++)
        {
            double variance = q[i * (m + 1)] + (p.IsEmpty ? 0 : p[i * (m + 1)]),
                allowed = Eigenbasis.WorstCondition * Eigenbasis.WorstCondition * variance;
            if (!(variances[i] >= 0 && Terms(basis.Rows.AsSpan(i * m, m)) <= allowed))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Stores T̃ in blocks. False if what is left out is more than rounding.</summary>
    private bool TryPack(scoped ReadOnlySpan<double> dense, scoped Span<double> blocks)
    {
        bool small = true;
        blocks.Clear();
        for (int j = 0; j < m; j++)
        {
            for (int i = 0; i < m; i++)
            {
                double entry = dense[i + (j * m)];
                if (i / 2 == j / 2)
                {
                    blocks[(2 * j) + (i & 1)] = entry;
                }
                else
                {
                    small &= entry * entry * variances[j] <= LargestResidual * LargestResidual * variances[i];
                }
            }
        }

        return small;
    }
}
