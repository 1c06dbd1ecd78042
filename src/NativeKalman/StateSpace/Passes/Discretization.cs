using NativeKalman.Engine;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.StateSpace;

/// <summary>
/// Turns a table of rates (A, Σ, b) into one of steps (T, Q, c) over the gaps of the data. An intercept rides along as
/// one more state: exp(h [A, b; 0, 0]) = [T, c; 0, 1].
/// </summary>
internal readonly struct Discretization
{
    private static readonly double[] NoGap = [0];

    private readonly KalmanSystem rates;
    private readonly ReadOnlyMemory<double> gaps;
    private readonly ReadOnlyMemory<int> index;
    private readonly Backend backend;
    private readonly PassMemory memory;

    public Discretization(in KalmanSystem rates, in RowWindow rows, Backend backend, PassMemory memory)
    {
        (this.rates, this.backend, this.memory) = (rates, backend, memory);
        gaps = rows.Gaps.IsEmpty ? NoGap : rows.Gaps;
        index = gaps.Length > 1 ? rows.GapIndex : default;
        if (rates.TableSize > 1 || gaps.Length > Math.Max(1, rows.Count))
        {
            // Each step gets an entry of its own. No gap leads into the first row.
            Memory<double> own = memory.Zeros(rows.Count);
            for (int step = rows.First == 0 ? 1 : 0; step < rows.Count; step++)
            {
                own.Span[step] = gaps.Span[index.IsEmpty ? 0 : index.Span[step]];
            }

            (gaps, index) = (own, memory.Ramp(rows.Count));
        }
    }

    private int Size => rates.States + (rates.StateIntercepts.IsEmpty ? 0 : 1);

    /// <summary>The number of consecutive gaps that share one entry of the rates.</summary>
    private int Run => gaps.Length / rates.TableSize;

    public KalmanSystem Steps()
    {
        int m = rates.States,
            a = Size,
            run = Run;
        Memory<double> drift = memory.Zeros(a * a),
            diffusion = memory.Zeros(a * a);
        Memory<double> t = memory.Zeros((long)gaps.Length * a * a),
            q = memory.Zeros(t.Length);
        Memory<double> c = memory.Zeros(a == m ? 0 : (long)gaps.Length * m);
        for (int entry = 0; entry < rates.TableSize; entry++)
        {
            double unit = Augment(entry, drift.Span, diffusion.Span);
            new LinearSde(a, a, drift.Span, diffusion.Span).Discretize(
                backend,
                gaps.Entry(entry, run),
                t.Entry(entry, run * a * a),
                q.Entry(entry, run * a * a)
            );
            for (int gap = entry * run; gap < (entry + 1) * run && a > m; gap++)
            {
                Blocks.Add(t.Entry(gap, a * a).Slice(m * a, m), c.Entry(gap, m), unit);
            }
        }

        return rates with
        {
            Transitions = Resize(t, a, m),
            ProcessCovariances = Resize(q, a, m),
            StateIntercepts = c,
            TransitionIndex = index,
        };
    }

    /// <summary>From the derivatives by the steps, which must include the transitions, to those by the rates.</summary>
    public SystemGradient PullBack(in SystemGradient grad)
    {
        int m = rates.States,
            a = Size,
            run = Run;
        Memory<double> drift = memory.Zeros(a * a),
            diffusion = memory.Zeros(a * a);
        Memory<double> gradT = Resize(grad.Transitions, m, a),
            gradQ = Resize(grad.ProcessCovariances, m, a);
        Memory<double> gradDrift = memory.Zeros((long)rates.TableSize * a * a),
            gradDiffusion = memory.Zeros(gradDrift.Length);
        Memory<double> gradIntercept = memory.Zeros(rates.StateIntercepts.Length);
        for (int entry = 0; entry < rates.TableSize; entry++)
        {
            double unit = Augment(entry, drift.Span, diffusion.Span);
            for (int gap = entry * run; gap < (entry + 1) * run && a > m; gap++)
            {
                Blocks.Add(grad.StateIntercepts.Entry(gap, m), gradT.Entry(gap, a * a)[(m * a)..], unit);
            }

            new LinearSde(a, a, drift.Span, diffusion.Span).AddGradient(
                backend,
                gaps.Entry(entry, run),
                gradT.Entry(entry, run * a * a),
                gradQ.Entry(entry, run * a * a),
                gradDrift.Entry(entry, a * a),
                gradDiffusion.Entry(entry, a * a)
            );
            if (a > m)
            {
                Blocks.Add(gradDrift.Entry(entry, a * a).Slice(m * a, m), gradIntercept.Entry(entry, m), 1 / unit);
            }
        }

        return grad with
        {
            Transitions = Resize(gradDrift, a, m),
            ProcessCovariances = Resize(gradDiffusion, a, m),
            StateIntercepts = gradIntercept,
        };
    }

    private static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }

    /// <summary>
    /// Writes [A, b / unit; 0, 0] and [Σ, 0; 0, 0]. The unit keeps a large b from costing exp(h A) its accuracy.
    /// </summary>
    private double Augment(int entry, Span<double> drift, Span<double> diffusion)
    {
        int m = rates.States,
            a = Size;
        drift.Clear();
        diffusion.Clear();
        Blocks.AddSquare(m, rates.Transitions.Entry(entry, m * m), m, drift, a);
        Blocks.AddSquare(m, rates.ProcessCovariances.Entry(entry, m * m), m, diffusion, a);
        ReadOnlySpan<double> b = rates.StateIntercepts.Entry(entry, m);
        double unit = Largest(b) / Math.Max(Largest(drift), 1 / Largest(gaps.Entry(entry, Run)));
        unit = double.IsNormal(unit) ? unit : 1;
        Blocks.Add(b, drift[(m * a)..], 1 / unit);
        return unit;
    }

    /// <summary>A table of square matrices, each cut or padded with zeros.</summary>
    private Memory<double> Resize(Memory<double> table, int from, int to)
    {
        if (from == to)
        {
            return table;
        }

        int entries = table.Length / (from * from);
        Memory<double> resized = memory.Zeros((long)entries * to * to);
        for (int entry = 0; entry < entries; entry++)
        {
            Blocks.AddSquare(
                Math.Min(from, to),
                table.Entry(entry, from * from),
                from,
                resized.Entry(entry, to * to),
                to
            );
        }

        return resized;
    }
}
