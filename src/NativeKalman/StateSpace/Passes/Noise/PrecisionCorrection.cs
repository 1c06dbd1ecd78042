using System.Runtime.CompilerServices;
using NativeKalman.Backends;
using NativeKalman.Backends.Managed.Dense;

namespace NativeKalman.StateSpace;

/// <summary>
/// Lets a row with a few missing series M use the factor of the whole H. With W = H⁻¹, the precision of the observed
/// values is W - W[:, M] W[M, M]⁻¹ W[M, :]. Their errors y - Z x therefore weigh as much as those of a whole row whose
/// missing entries, in y and in Z, are lowered by W[M, M]⁻¹ W[M, :] [Z y]; only the density's constant differs. That
/// choice minimises the weight, so an error in it counts only by its square.
/// </summary>
internal readonly unsafe ref struct PrecisionCorrection
{
    private readonly int p;
    private readonly int m;
    private readonly IKernels kernels;
    private readonly ReadOnlySpan<double> precision;
    private readonly ReadOnlySpan<double> inverseFactor;

    /// <summary>Z'W, and the diagonal of Z'W Z.</summary>
    private readonly Span<double> weighted;
    private readonly Span<double> information;

    /// <summary>
    /// A column for each missing series: its row of W[M, M], of W Z, of W y and perhaps of the identity.
    /// </summary>
    private readonly Span<double> table;
    private readonly Span<double> columns;

    public PrecisionCorrection(Decorrelation noise, ReadOnlySpan<double> loadings, IKernels kernels, PassMemory memory)
    {
        (p, this.kernels) = (noise.Factor.Order, kernels);
        m = loadings.Length / p;
        precision = noise.Precision;
        inverseFactor = noise.InverseFactor;
        weighted = memory.Zeros(loadings.Length).Span;
        information = memory.Zeros(m).Span;
        table = memory.Unset((long)p * (p + m + 1) / 2).Span;
        columns = memory.Unset((long)p * p / 2).Span;
        kernels.Multiply(false, false, m, p, p, 1, loadings, m, precision, p, 0, weighted, m);
        for (int k = 0; k < loadings.Length; k++)
        {
            information[k % m] += loadings[k] * weighted[k];
        }
    }

    /// <summary>
    /// Whether a row with this many missing values gains by it. Factoring what is left of H is cheaper beyond half of
    /// them, and exact where the rest cannot see every state.
    /// </summary>
    public bool Suits(int missing) => 2 * missing < p && p - missing > m;

    /// <summary>
    /// Corrects a row that was decorrelated with zeros for its missing values, and returns what its term of the
    /// log-likelihood then lacks. Returns null, and changes nothing, where that would lose digits.
    /// </summary>
    /// <param name="missing">M, ascending.</param>
    /// <param name="values">The row's values before they were decorrelated, with those zeros.</param>
    /// <param name="row">The decorrelated row.</param>
    public double? Apply(scoped ReadOnlySpan<int> missing, scoped ReadOnlySpan<double> values, scoped in RowBlock row)
    {
        int k = missing.Length,
            height = k + m + 1;
        if (!TrySolve(missing, values, height))
        {
            return null;
        }

        double lack = 0;
        for (int j = 0; j < k; j++)
        {
            ReadOnlySpan<double> column = inverseFactor.Slice(missing[j] * p, p);
            column.CopyTo(columns[(j * p)..]);
            Spans.AddScaled(-table[(j * height) + k + m], column, row.Values);
            lack += Math.Log(2 * Math.PI / table[j * (height + 1)]) / 2;
        }

        kernels.Multiply(false, true, m, p, k, -1, table[k..], height, columns, p, 1, row.Loadings, m);
        return lack;
    }

    /// <summary>
    /// Adds W[M, M]⁻¹ to the same entries of a p x p sum S. The gradient of what the terms lack, with respect to H, is
    /// W S W / 2. False where <see cref="Apply"/> returns null.
    /// </summary>
    public bool TryAddInverse(scoped ReadOnlySpan<int> missing, Span<double> sum)
    {
        int k = missing.Length,
            height = (2 * k) + m + 1;
        if (!TrySolve(missing, default, height))
        {
            return false;
        }

        for (int j = 0; j < k; j++)
        {
            for (int i = 0; i < k; i++)
            {
                sum[missing[i] + (missing[j] * p)] += table[((j + 1) * height) - k + i];
            }
        }

        return true;
    }

    /// <summary>Adds W S W / 2.</summary>
    public void AddGradient(ReadOnlySpan<double> sum, Span<double> gradNoise)
    {
        double[] product = new double[p * p];
        kernels.Multiply(false, false, p, p, p, 1, precision, p, sum, p, 0, product, p);
        kernels.Multiply(false, false, p, p, p, 0.5, product, p, precision, p, 1, gradNoise, p);
    }

    /// <summary>Fills the table and solves with W[M, M], whose pivots are left on its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TrySolve(scoped ReadOnlySpan<int> missing, scoped ReadOnlySpan<double> values, int height)
    {
        int k = missing.Length;
        Fill(missing, values, height);
        fixed (double* a = table)
        {
            for (int j = 0; j < k; j++)
            {
                double* column = a + (j * height);
                if (!(column[j] > Decorrelation.SmallestShare * precision[missing[j] * (p + 1)]))
                {
                    return false;
                }

                double reciprocal = 1 / column[j];
                for (int i = j + 1; i < k; i++)
                {
                    Vectors.AddScaled(height - i, -column[i] * reciprocal, column + i, a + (i * (height + 1)));
                }
            }

            if (!KeepsInformation(k, height))
            {
                return false;
            }

            for (int j = k - 1; j >= 0; j--)
            {
                double* column = a + (j * height);
                for (int i = j + 1; i < k; i++)
                {
                    Vectors.AddScaled(height - k, -column[i], a + (i * height) + k, column + k);
                }

                Vectors.SetScaled(height - k, 1 / column[j], column + k, column + k);
            }
        }

        return true;
    }

    private void Fill(scoped ReadOnlySpan<int> missing, scoped ReadOnlySpan<double> values, int height)
    {
        int k = missing.Length;
        for (int j = 0; j < k; j++)
        {
            Span<double> column = table.Slice(j * height, height);
            ReadOnlySpan<double> weights = precision.Slice(missing[j] * p, p);
            for (int i = j; i < k; i++)
            {
                column[i] = weights[missing[i]];
            }

            weighted.Slice(missing[j] * m, m).CopyTo(column[k..]);
            column[k + m] = Spans.Dot(values, weights);
            for (int i = k + m + 1; i < height; i++)
            {
                column[i] = i == k + m + 1 + j ? 1 : 0;
            }
        }
    }

    /// <summary>
    /// False if only the missing series see some state. Its corrected loadings would be rounding errors, which a
    /// diffuse start takes for information.
    /// </summary>
    private bool KeepsInformation(int k, int height)
    {
        for (int state = 0; state < m; state++)
        {
            double left = information[state];
            for (int j = 0; j < k; j++)
            {
                double entry = table[(j * height) + k + state];
                left -= entry * entry / table[j * (height + 1)];
            }

            if (!(left >= Decorrelation.SmallestShare * information[state]))
            {
                return false;
            }
        }

        return true;
    }
}
