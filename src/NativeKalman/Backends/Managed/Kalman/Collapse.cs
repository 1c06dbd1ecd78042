using System.Numerics;
using System.Runtime.CompilerServices;
using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;
using static NativeKalman.Backends.Managed.Kalman.Matrices;

namespace NativeKalman.Backends.Managed.Kalman;

/// <summary>
/// Collapses many values to at most q that say the same about the state (Jungbacker and Koopman). With weights
/// W = H^-1 and Z'W Z = L D L', they have the loadings L', the noise D^-1 and the errors D^-1 L^-1 Z'W v.
/// </summary>
internal sealed unsafe partial class Collapse(Pass s)
{
    /// <summary>
    /// The largest ratio of a value's signal to its noise, in variance, at which dividing by the noise is safe.
    /// </summary>
    public const double Sharpest = 2e5;

    private const double Epsilon = 2.220446049250313e-16;

    // Of shared loadings, once they are ready: Z itself, W, the logarithms of the noise and their sum, and Z'W Z.
    private double* columns,
        weights,
        logs,
        gram,
        sharpest;
    private double* weighed,
        slab,
        weighedSlab,
        factor,
        pivots,
        collapsedValues,
        collapsedNoise;
    private int* listed;
    private int ld,
        seriesLd;
    private bool singular;

    /// <summary>The fewest values that are worth collapsing.</summary>
    public int From { get; private set; }

    public bool Ready { get; set; }

    private bool IsShared => s.System->series > 0;

    public void Carve(ref Arena arena)
    {
        int q = s.Q,
            widest = s.System->widest;
        From = s.System->form switch
        {
            nkal_update_form.NKAL_FORM_AUTOMATIC => Math.Min((2 * q) + 10, q + (q / 2) + 32),
            nkal_update_form.NKAL_FORM_COLLAPSED => 1,
            _ => int.MaxValue,
        };
        (ld, seriesLd, singular) = (Padded(q + 1), Padded(s.System->series), false);
        if (widest < From)
        {
            return;
        }

        columns = arena.Take((long)seriesLd * q);
        byColumns = arena.Take((long)seriesLd * q);
        weights = arena.Take(widest);
        logs = arena.Take(widest + 1);
        weighed = arena.Take(widest);
        listed = arena.TakeIntegers(widest + 1);
        gram = arena.Take((long)ld * q);
        factor = arena.Take((long)ld * q);
        spreadSum = arena.Take((long)q * q);
        slab = arena.Take(ld * Pass.Slab);
        weighedSlab = arena.Take(ld * Pass.Slab);
        sharpest = arena.Take(q);
        pivots = arena.Take(q);
        collapsedValues = arena.Take(q);
        collapsedNoise = arena.Take(q);
    }

    /// <summary>
    /// Replaces the values by their collapse, and tallies what that leaves out of the likelihood. Changes nothing where
    /// too few are observed or a noise variance is too small to divide by.
    /// </summary>
    public void Try(ref Batch values)
    {
        int q = s.Q;
        if (Prepare(values))
        {
            PrepareGram(values);
        }

        if (!(Dot(q, sharpest, s.Sum(s.System->signal, s.Variances, s.V0)) < Sharpest))
        {
            return;
        }

        bool missing = ListFewer(values, out int count);
        int observed = missing ? values.Length - count : count;
        if (observed < From)
        {
            return;
        }

        double* x = s.Sum(s.System->signal, s.A, s.V1),
            b = s.V2;
        double squares = WeighErrors(values, x);
        if (IsShared)
        {
            Dots(values.Length, q, 1, columns, seriesLd, weighed, null, b);
        }
        else
        {
            Times(q, values.Length, 1, values.Loadings, q, weighed, null, b);
        }

        int kept = FactorObserved(values, count, missing, b);
        if (kept < 0 && !singular)
        {
            singular = true;
            kept = FactorObserved(values, count, missing, b);
        }

        if (kept > 0)
        {
            TallyNoise(values, count, missing);
            s.Tally.Sum += squares;
            s.Tally.Count += observed - kept;
            values = Collapsed(x);
        }
    }

    /// <summary>
    /// The weights, and for each coordinate the largest w z². Returns whether shared loadings were new.
    /// </summary>
    private bool Prepare(in Batch values)
    {
        if (IsShared && Ready)
        {
            return false;
        }

        Clear(s.Q, sharpest);
        for (int i = 0; i < values.Length; i++)
        {
            double* z = values.Loadings + (i * s.Q);
            weights[i] = 1 / values.Noise[i];
            for (int j = 0; j < s.Q; j++)
            {
                sharpest[j] = Math.Max(sharpest[j], weights[i] * z[j] * z[j]);
            }
        }

        Transpose(s.Q, s.System->series, values.Loadings, s.Q, columns, seriesLd);
        return Ready = IsShared;
    }

    private void PrepareGram(in Batch values)
    {
        logs[values.Length] = 0;
        for (int i = 0; i < values.Length; i++)
        {
            listed[i] = i;
            logs[i] = Math.Log(values.Noise[i]);
            logs[values.Length] += logs[i];
        }

        Clear(ld * s.Q, gram);
        AddToGram(values, values.Length, 1, gram);
    }

    /// <summary>
    /// Lists the missing values, and says so, where the series are shared and that list is shorter; else the observed.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool ListFewer(in Batch values, out int count)
    {
        count = IsShared ? List(values.Values, values.Length, missing: true) : values.Length;
        if (2 * count < values.Length)
        {
            return true;
        }

        count = List(values.Values, values.Length, missing: false);
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int List(double* values, int length, bool missing)
    {
        int* list = listed;
        int count = 0;
        for (int i = 0; i < length; i++)
        {
            list[count] = i;
            count += double.IsNaN(values[i]) == missing ? 1 : 0;
        }

        return count;
    }

    /// <summary>The slabs = z and w z for the listed rows from the first on, padded with zeros.</summary>
    private int Gather(in Batch values, int first, int end)
    {
        int count = Math.Min(Pass.Slab, end - first),
            q = s.Q;
        Clear(ld * count, slab);
        for (int k = 0; k < count; k++)
        {
            double* z = values.Loadings + (listed[first + k] * q);
            SetScaled(q, 1, z, slab + (k * ld));
            SetScaled(q, weights[listed[first + k]], z, weighedSlab + (k * ld));
        }

        return count;
    }

    /// <summary>G += sign w z z' for the listed rows.</summary>
    private void AddToGram(in Batch values, int count, double sign, double* to)
    {
        for (int first = 0; first < count; first += Pass.Slab)
        {
            s.Product(Shape.ABt, ld, s.Q, Gather(values, first, count), sign, slab, ld, weighedSlab, ld, true, to, ld);
        }
    }

    /// <summary>weighed = W (y - offset - Z x), zero where y is missing. Returns the weighted sum of squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WeighErrors(in Batch values, double* x)
    {
        if (IsShared)
        {
            Times(values.Length, s.Q, 1, columns, seriesLd, x, values.Offsets, weighed);
        }
        else
        {
            Dots(s.Q, values.Length, 1, values.Loadings, s.Q, x, values.Offsets, weighed);
        }

        Vector<double> squares = default;
        int i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            Vector<double> y = Vector.Load(values.Values + i),
                error = Vector.AndNot(y - Vector.Load(weighed + i), Vector.IsNaN(y));
            Vector<double> product = error * Vector.Load(weights + i);
            product.Store(weighed + i);
            squares += product * error;
        }

        double sum = Vector.Sum(squares);
        for (; i < values.Length; i++)
        {
            double error = double.IsNaN(values.Values[i]) ? 0 : values.Values[i] - weighed[i];
            weighed[i] = error * weights[i];
            sum += weighed[i] * error;
        }

        return sum;
    }

    /// <summary>
    /// Forms the Gram matrix G of the observed values, and [G; b'] = [L; e'] D L' by columns, skipping coordinates that
    /// no value sees. A singular G is taken at the upper end of its rounding error, which keeps all that b says.
    /// Returns the number of columns kept, or -1 at a pivot that is lost in rounding.
    /// </summary>
    private int FactorObserved(in Batch values, int count, bool missing, double* b)
    {
        int q = s.Q,
            kept = 0;
        Clear(ld * q, factor);
        Copy(missing ? ld * q : 0, gram, factor);
        AddToGram(values, count, missing ? -1 : 1, factor);
        double rounding = singular ? (8 + (0.5 * q)) * Epsilon : 0;
        for (int j = 0; j < q; j++)
        {
            double* column = factor + (j * ld),
                row = s.V0;
            double reference = missing ? gram[j * (ld + 1)] : column[j];
            column[q] = b[j];
            for (int i = 0; i < j; i++)
            {
                row[i] = factor[j + (i * ld)] * pivots[i];
            }

            int top = j & -Vector<double>.Count;
            Times(ld - top, j, -1, factor + top, ld, row, column + top, column + top);
            pivots[j] = reference == 0 ? 0 : column[j] + (rounding * reference);
            if (reference != 0 && !(pivots[j] > Epsilon * reference))
            {
                return -1;
            }

            kept += reference == 0 ? 0 : 1;
            SetScaled(ld - top, reference == 0 ? 0 : 1 / pivots[j], column + top, column + top);
        }

        return kept;
    }

    private void TallyNoise(in Batch values, int count, bool missing)
    {
        double sum = 0;
        for (int k = 0; k < count; k++)
        {
            if (IsShared)
            {
                sum += logs[listed[k]];
            }
            else
            {
                s.Tally.AddFactor(values.Noise[listed[k]]);
            }
        }

        s.Tally.Sum += missing ? logs[values.Length] - sum : sum;
    }

    /// <summary>The values that the factor stands for, whose own terms come out of the tally.</summary>
    private Batch Collapsed(double* x)
    {
        int q = s.Q;
        for (int j = 0; j < q; j++)
        {
            double* column = factor + (j * ld);
            Clear(j, column);
            column[j] = 1;
            collapsedValues[j] = pivots[j] == 0 ? double.NaN : Dot(q, column, x) + column[q];
            collapsedNoise[j] = 1 / pivots[j];
            s.Tally.Sum -= column[q] * column[q] * pivots[j];
            s.Tally.AddFactor(pivots[j] == 0 ? 1 : pivots[j]);
        }

        return new Batch
        {
            Values = collapsedValues,
            Noise = collapsedNoise,
            Loadings = factor,
            Stride = ld,
            Length = q,
            FirstValue = -1,
        };
    }
}
