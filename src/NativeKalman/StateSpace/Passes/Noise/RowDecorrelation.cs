using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// Makes correlated noise independent a row at a time, so that every value gets loadings of its own. A whole row uses
/// the factor of H, one with a few gaps a <see cref="PrecisionCorrection"/> of it, and any other the factor of its own
/// part of H, which lasts as long as the pattern of gaps does.
/// </summary>
internal ref struct RowDecorrelation
{
    private readonly Decorrelation noise;
    private readonly ref readonly KalmanSystem system;
    private readonly IKernels kernels;
    private readonly PassMemory memory;
    private readonly int p;
    private readonly bool corrects;
    private readonly PrecisionCorrection correction;

    /// <summary>The series that the current row has, and then those that it lacks.</summary>
    private readonly Span<int> listed;

    /// <summary>Room for a row's own factor, and the series that it was last made for.</summary>
    private readonly NoiseFactor room;
    private readonly Span<int> factored;
    private int factoredCount;

    /// <param name="noise">H.</param>
    /// <param name="system">With p values a step, and no offsets.</param>
    /// <param name="inOrder">Whether each value must depend only on those before it, as its residual does.</param>
    /// <param name="kernels">Where to compute.</param>
    /// <param name="memory">Holds the results.</param>
    public RowDecorrelation(
        Decorrelation noise,
        ref readonly KalmanSystem system,
        bool inOrder,
        IKernels kernels,
        PassMemory memory
    )
    {
        this.system = ref system;
        (this.noise, this.kernels, this.memory, p) = (noise, kernels, memory, noise.Factor.Order);
        corrects = !inOrder && system.Series > system.States + 1;
        correction = corrects ? new(noise, system.Loadings.Span, kernels, memory) : default;
        listed = memory.Ramp(p).Span;
        factored = memory.Ramp(p).Span;
        room = new(memory.Unset((long)p * p), memory.Unset(p));
    }

    /// <summary>The system with independent noise.</summary>
    /// <param name="collapses">Whether a row may become a <see cref="RowCollapse"/>, which has no pull-back.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public KalmanSystem Apply(bool collapses)
    {
        int m = system.States,
            count = system.Values.Length;
        Memory<double> newValues = memory.Unset(count),
            newLoadings = memory.Unset((long)count * m),
            newNoise = memory.Unset(count);
        Memory<int> starts = memory.Ramp(system.Steps + 1);
        RowBlock all = new(newValues.Span, newLoadings.Span, newNoise.Span),
            part = RowBlock.Zeros(p, m, memory);
        Span<double> zeroed = WithZeros(system.Values.Span),
            decorrelated = memory.Copy(zeroed).Span,
            shared = system.Series > 0 ? memory.Copy(system.Loadings.Span).Span : default;
        noise.Factor.Solve(kernels, decorrelated, shared);
        collapses &= corrects && count > 0;
        RowCollapse collapse = collapses ? new(noise, system.Loadings.Span, zeroed, kernels, memory) : default;
        double lack = 0;
        int used = 0;
        for (int step = 0; step < system.Steps; starts.Span[++step] = used)
        {
            RowBlock row = all.Slice(used, p);
            ReadOnlySpan<double> values = zeroed.Slice(step * p, p),
                solved = decorrelated.Slice(step * p, p);
            int seen = List(system.Values.Entry(step, p));
            int collapsed =
                collapses && correction.Suits(p - seen)
                    ? collapse.Apply(step, listed[seen..], values, solved, row, ref lack)
                    : -1;
            used += collapsed < 0 ? p : collapsed;
            if (collapsed < 0)
            {
                solved.CopyTo(row.Values);
                shared.CopyTo(row.Loadings);
                noise.Factor.Variances.Span.CopyTo(row.Noise);
                lack += Complete(step, seen, values, row, part);
            }
        }

        return system with
        {
            Series = 0,
            StepStart = starts,
            Values = newValues[..used],
            Loadings = newLoadings[..(used * m)],
            Noise = newNoise[..used],
            Constant = lack,
        };
    }

    /// <summary>As <see cref="Decorrelation.PullBack"/>, for what <see cref="Apply"/> returned.</summary>
    public SystemGradient PullBack(
        scoped in KalmanSystem applied,
        scoped in SystemGradient grad,
        Span<double> gradNoise
    )
    {
        int m = system.States;
        RowBlock part = RowBlock.Zeros(p, m, memory),
            gradPart = RowBlock.Zeros(p, m, memory);
        Span<double> sums = memory.Zeros(noise.Factor.SumsLength).Span,
            ownSums = memory.Zeros(sums.Length).Span,
            inverses = memory.Zeros(p * p).Span;
        Memory<double> gradShared = memory.Zeros(system.Series * m);
        for (int step = 0; step < system.Steps; step++)
        {
            RowBlock row = RowBlock.Of(applied).Slice(step * p, p),
                gradRow = RowBlock.Of(grad).Slice(step * p, p);
            int seen = List(system.Values.Entry(step, p));
            if (seen == p || (MayCorrect(seen) && correction.TryAddInverse(listed[seen..], inverses)))
            {
                PullBack(noise.Factor, row, gradRow, gradNoise.IsEmpty ? default : sums);
                foreach (int series in listed[seen..])
                {
                    // The corrected entries are at a minimum, so this clears only rounding errors.
                    gradRow.Values[series] = 0;
                    gradRow.Loadings.Slice(series * m, m).Clear();
                }
            }
            else if (seen > 0)
            {
                NoiseFactor own = OwnFactor(seen);
                RowBlock gathered = gradRow.Gather(listed[..seen], gradPart);
                Span<double> mine = ownSums[..(gradNoise.IsEmpty ? 0 : own.SumsLength)];
                mine.Clear();
                PullBack(own, row.Gather(listed[..seen], part), gathered, mine);
                gradRow.Scatter(listed[..seen], gathered);
                AddOwnNoiseGradient(own, mine, gradNoise);
            }

            Blocks.Add(gradRow.Loadings, gradShared.Span);
        }

        if (!gradNoise.IsEmpty)
        {
            Blocks.Add(noise.Factor.NoiseGradient(kernels, sums), gradNoise);
            if (corrects)
            {
                correction.AddGradient(inverses, gradNoise);
            }
        }

        return grad with
        {
            Loadings = system.Series > 0 ? gradShared : grad.Loadings,
            Noise = default,
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly Span<double> WithZeros(scoped ReadOnlySpan<double> values)
    {
        Span<double> zeroed = memory.Unset(values.Length).Span;
        for (int k = 0; k < values.Length; k++)
        {
            Vector128<double> value = Vector128.CreateScalarUnsafe(values[k]);
            zeroed[k] = (value & Vector128.Equals(value, value)).ToScalar();
        }

        return zeroed;
    }

    /// <summary>Mends a row that was decorrelated as if it were whole, and returns what its term then lacks.</summary>
    private double Complete(
        int step,
        int seen,
        scoped ReadOnlySpan<double> zeroed,
        scoped in RowBlock row,
        scoped in RowBlock part
    )
    {
        if (MayCorrect(seen) && correction.Apply(listed[seen..], zeroed, row) is double lack)
        {
            return lack;
        }

        if (seen < p)
        {
            system.Values.Entry(step, p).CopyTo(row.Values);
            LoadingsAt(step).CopyTo(row.Loadings);
            ApplyOwnFactor(seen, row, part);
        }
        else if (system.Series == 0)
        {
            LoadingsAt(step).CopyTo(row.Loadings);
            noise.Factor.Solve(kernels, default, row.Loadings);
        }

        return 0;
    }

    private readonly bool MayCorrect(int seen) => corrects && seen < p && correction.Suits(p - seen);

    private readonly ReadOnlySpan<double> LoadingsAt(int step) =>
        system.Loadings.Entry(system.Series > 0 ? 0 : step, p * system.States);

    /// <summary>Lists a row's series, each kind ascending, and returns how many it has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly int List(scoped ReadOnlySpan<double> values)
    {
        // Without branches, which gaps at random would defeat.
        Span<int> list = listed;
        int seen = 0;
        for (int i = 0; i < values.Length; i++)
        {
            list[seen] = list[list.Length - 1 - i + seen] = i;
            seen += double.IsNaN(values[i]) ? 0 : 1;
        }

        list[seen..].Reverse();
        return seen;
    }

    private void ApplyOwnFactor(int seen, scoped in RowBlock row, scoped in RowBlock part)
    {
        if (seen > 0)
        {
            NoiseFactor own = OwnFactor(seen);
            RowBlock gathered = row.Gather(listed[..seen], part);
            own.Solve(kernels, gathered.Values, gathered.Loadings);
            own.Variances.Span.CopyTo(gathered.Noise);
            row.Scatter(listed[..seen], gathered);
        }
    }

    private NoiseFactor OwnFactor(int seen)
    {
        var own = new NoiseFactor(room.Lower[..(seen * seen)], room.Variances[..seen]);
        ReadOnlySpan<int> series = listed[..seen];
        if (series.SequenceEqual(factored[..factoredCount]))
        {
            return own;
        }

        for (int j = 0; j < seen; j++)
        {
            ReadOnlySpan<double> source = noise.Covariance.AsSpan(series[j] * p, p);
            Span<double> column = own.Lower.Entry(j, seen);
            for (int i = j; i < seen; i++)
            {
                column[i] = source[series[i]];
            }
        }

        series.CopyTo(factored);
        factoredCount = seen;

        // No pivot of a part of H is smaller than the same pivot of the whole, and those are far from zero.
        return own.TryFactor(kernels)
            ? own
            : throw new NumericalException("The noise covariance is too close to singular to be factored.");
    }

    private readonly void PullBack(NoiseFactor factor, in RowBlock row, in RowBlock grad, scoped Span<double> sums)
    {
        if (!sums.IsEmpty)
        {
            factor.AddSums(kernels, row, grad, sums);
        }

        factor.Solve(kernels, grad.Values, grad.Loadings, transposed: true);
    }

    private readonly void AddOwnNoiseGradient(NoiseFactor own, scoped Span<double> sums, scoped Span<double> gradNoise)
    {
        ReadOnlySpan<double> grad = sums.IsEmpty ? default : own.NoiseGradient(kernels, sums);
        for (int j = 0; j * own.Order < grad.Length; j++)
        {
            for (int i = 0; i < own.Order; i++)
            {
                gradNoise[listed[i] + (listed[j] * p)] += grad[i + (j * own.Order)];
            }
        }
    }
}
