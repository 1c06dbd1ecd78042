using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>The dynamics in a real eigenbasis of Θ, where discretising and predicting take O(m²).</summary>
/// <param name="modes">The oscillating ones first, so that none straddles two blocks.</param>
internal sealed class ModalDynamics(OuMode[] modes)
{
    /// <summary>Below this size the eigenbasis gains little, even when every gap is different.</summary>
    public const int FewestFactors = 17;

    /// <summary>The model in the eigenbasis, or null if that is ill conditioned.</summary>
    public static OuCoordinates? Rebase(OuCoordinates model, Backend backend)
    {
        // The factors themselves go through the change of basis as m more series.
        int m = model.Factors;
        var basis = new OuBasis(
            new DenseMatrix(m, m, Array.ConvertAll(model.Drift, entry => -entry)),
            new DenseMatrix(m, m, model.Diffusion),
            new DenseMatrix(m, model.Mean.Length, model.Loadings).Transpose().Stack(DenseMatrix.CreateIdentity(m))
        );
        basis = OuForms.Whitened(basis, backend);
        Eigenbasis eigen = backend.Eigenbasis(basis.Theta);
        if (!(eigen.Condition < Eigenbasis.WorstCondition))
        {
            return null;
        }

        (OuMode Mode, int Column)[] blocks =
        [
            .. OuForms.Blocks(eigen).OrderByDescending(block => block.Mode.FactorCount),
        ];
        basis = OuForms.InEigenbasis(basis, eigen, blocks, backend);
        double[] drift = Array.ConvertAll(basis.Theta.ToColumnMajorArray(), entry => -entry),
            diffusion = basis.Sigma.ToColumnMajorArray();
        return OuCoordinates.StationaryCovariance(backend, m, drift, diffusion) is not { } stationary
            ? null
            : model with
            {
                Drift = drift,
                Diffusion = diffusion,
                Stationary = stationary,
                Loadings = basis.Loadings.ToRowMajorArray()[..^(m * m)],
                GivenFactors = new(default, m) { Weights = basis.Loadings.ToRowMajorArray().AsMemory(^(m * m)) },
                Modal = new ModalDynamics([.. blocks.Select(block => block.Mode)]),
            };
    }

    /// <summary>
    /// Writes T in blocks of 2 and a dense Q for each gap. With U = I - T found without subtracting, Q = P - T P T' is
    /// computed as U P + T P U', which does not cancel for a short gap.
    /// </summary>
    public void Discretize(
        double[] stationary,
        ReadOnlySpan<double> gaps,
        Span<double> transitions,
        Span<double> covariances
    )
    {
        int m = transitions.Length / (2 * gaps.Length);
        using var scratch = Scratch.Rent(2 * m);
        Span<double> decay = scratch.Span;
        for (int entry = 0; entry < gaps.Length; entry++)
        {
            Span<double> transition = transitions.Slice(entry * 2 * m, 2 * m),
                q = covariances.Slice(entry * m * m, m * m);
            Exponentiate(gaps[entry], transition, decay);
            for (int j = 0; j < m; j++)
            {
                // Entry (i, j) of a matrix in blocks is at 2 j + i mod 2; i and its partner share a block.
                int k = Math.Min(j ^ 1, m - 1);
                double ujj = decay[(2 * j) + (j & 1)],
                    ujk = k == j ? 0 : decay[(2 * k) + (j & 1)];
                ReadOnlySpan<double> pj = stationary.AsSpan(j * m, m),
                    pk = stationary.AsSpan(k * m, m);
                for (int i = 0; i <= j; i++)
                {
                    int l = Math.Min(i ^ 1, m - 1),
                        own = (2 * i) + (i & 1),
                        other = (2 * l) + (i & 1);
                    double value = (decay[own] * pj[i]) + (transition[own] * ((pj[i] * ujj) + (pk[i] * ujk)));
                    value +=
                        l == i ? 0 : (decay[other] * pj[l]) + (transition[other] * ((pj[l] * ujj) + (pk[l] * ujk)));
                    q[i + (j * m)] = q[j + (i * m)] = value;
                }
            }
        }
    }

    // exp(-h [[a, w], [-w, a]]) = exp(-a h) [[cos, -sin], [sin, cos]] of w h.
    private void Exponentiate(double gap, Span<double> transition, Span<double> decay)
    {
        transition.Clear();
        decay.Clear();
        int k = 0;
        foreach (OuMode mode in modes)
        {
            double kept = Math.Exp(-mode.Rate * gap),
                lost = (1 + kept) * Math.Tanh(mode.Rate * gap / 2);
            (double sin, double cos) = Math.SinCos(kept == 0 ? 0 : mode.AngularFrequency * gap / 2);
            for (int i = k; i < k + mode.FactorCount; i++)
            {
                transition[(2 * i) + (i & 1)] = kept * (1 - (2 * sin * sin));
                decay[(2 * i) + (i & 1)] = lost + (kept * 2 * sin * sin);
            }

            if (mode.FactorCount == 2)
            {
                transition[(2 * k) + 1] = decay[(2 * k) + 2] = kept * 2 * sin * cos;
                transition[(2 * k) + 2] = decay[(2 * k) + 1] = -kept * 2 * sin * cos;
            }

            k += mode.FactorCount;
        }
    }
}
