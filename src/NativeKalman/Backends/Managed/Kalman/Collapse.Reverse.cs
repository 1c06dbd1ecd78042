using NativeKalman.Interop;
using static NativeKalman.Backends.Managed.Dense.MatrixVector;
using static NativeKalman.Backends.Managed.Dense.Vectors;

namespace NativeKalman.Backends.Managed.Kalman;

internal sealed unsafe partial class Collapse
{
    // Gathered over the segment: derivatives by shared loadings, and the smoothed covariances of so many steps.
    private double* byColumns,
        spreadSum;
    private int summedSteps;

    /// <summary>
    /// The derivatives by the values of a collapsed step, from its smoothed state: with u = W (y - Z x) and the
    /// smoothed covariance V, they are (u² - w + w² z'V z) / 2 by the noise and u x - w V z by z. P is filtered.
    /// </summary>
    public void Credit(nkal_reverse_outputs* outputs, int t, double* p)
    {
        Batch values = s.BatchOf(t);
        int q = s.Q;
        if (Prepare(values))
        {
            Clear(seriesLd * q, byColumns);
            Clear(q * q, spreadSum);
            summedSteps = 0;
        }

        double* x = s.Sum(s.System->signal, s.Smoothed, s.V1);
        WeighErrors(values, x);
        for (int i = 0; i < values.Length; i++)
        {
            values.Credit(outputs, i, weighed[i], 0);
        }

        if (outputs->grad_loading is not null && IsShared)
        {
            Outer(values.Length, q, 1, weighed, x, byColumns, seriesLd);
        }
        else if (outputs->grad_loading is not null)
        {
            Outer(q, values.Length, 1, x, weighed, outputs->grad_loading + (values.FirstRow * q), q);
        }

        // Where most series are observed, all are credited at the end of the segment, and the missing ones debited now.
        bool missing = ListFewer(values, out int count);
        s.SummedCovariance(s.System->signal, p, s.N, s.W2);
        if (missing)
        {
            AddScaled(q * q, 1, s.W2, spreadSum);
            summedSteps++;
        }

        CreditSpread(outputs, values, count, missing ? -1 : 1, s.W2, steps: 1);
    }

    /// <summary>Adds what <see cref="Credit"/> has gathered over the segment.</summary>
    public void Finish(nkal_reverse_outputs* outputs)
    {
        if (!Ready)
        {
            return;
        }

        Batch values = s.BatchOf(0);
        for (int i = 0; i < values.Length; i++)
        {
            listed[i] = i;
            for (int j = 0; outputs->grad_loading is not null && j < s.Q; j++)
            {
                outputs->grad_loading[j + (i * s.Q)] += byColumns[i + (j * seriesLd)];
            }
        }

        CreditSpread(outputs, values, summedSteps > 0 ? values.Length : 0, 1, spreadSum, summedSteps);
    }

    /// <summary>
    /// For each listed row, adds sign (w² z'V z - steps w) / 2 and -sign w V z to the derivatives by its noise and z.
    /// </summary>
    private void CreditSpread(
        nkal_reverse_outputs* outputs,
        in Batch values,
        int count,
        double sign,
        double* v,
        int steps
    )
    {
        int q = s.Q;
        for (int first = 0; first < count; first += Pass.Slab)
        {
            int columnCount = Gather(values, first, count);
            s.Product(Shape.AB, q, columnCount, q, sign, v, q, weighedSlab, ld, false, slab, ld);
            for (int k = 0; k < columnCount; k++)
            {
                int i = listed[first + k];
                values.Credit(
                    outputs,
                    i,
                    0,
                    (sign * steps * weights[i]) - Dot(q, weighedSlab + (k * ld), slab + (k * ld))
                );
                if (outputs->grad_loading is not null)
                {
                    AddScaled(q, -1, slab + (k * ld), outputs->grad_loading + ((values.FirstRow + i) * q));
                }
            }
        }
    }
}
