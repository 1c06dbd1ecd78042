using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>
/// Finds the lag polynomials among a model's free entries. A chain is a stationary state followed by its lags, or in
/// continuous time by its integrals. The row that drives its head holds an autoregression, and a row that reads it may
/// hold a moving average.
/// </summary>
internal sealed class CompanionForms(FreePattern pattern)
{
    private LinearModel Model => pattern.Model;

    private IEnumerable<int> States => Enumerable.Range(0, Model.StateCount);

    public IEnumerable<ParameterBlock> Blocks()
    {
        if (Model.Dynamics.Varies || !States.Any(IsStationary))
        {
            return [];
        }

        // The transposed companion matrix, as in Harvey's form, has the same eigenvalues.
        Entry Direct(int i, int j) => new(Model.DynamicsSlot, i, j);
        Entry Transposed(int i, int j) => new(Model.DynamicsSlot, j, i);
        int[][] chains = Chains(Direct);
        return chains
            .SelectMany(chain => Autoregression(chain, Direct).Concat(MovingAverage(chain)))
            .Concat(Chains(Transposed).SelectMany(chain => Autoregression(chain, Transposed)));
    }

    private bool IsStationary(int state) => Model.Definition.Initial.StartOf(state) == StateStart.Stationary;

    private int[][] Chains(Func<int, int, Entry> dynamics)
    {
        // The state that a row merely copies, or -1.
        int Source(int i) =>
            States.Where(j => !pattern.IsZero(dynamics(i, j))).Take(2).ToArray() is [int only]
            && only != i
            && pattern.Fixed(dynamics(i, only)) == 1
                ? only
                : -1;
        int[] sources = [.. States.Select(i => IsStationary(i) ? Source(i) : -1)];
        IEnumerable<int> From(int head)
        {
            for (int state = head; state >= 0; state = Array.IndexOf(sources, state))
            {
                yield return state;
            }
        }

        return [.. States.Where(i => IsStationary(i) && sources[i] < 0).Select(head => From(head).ToArray())];
    }

    private IEnumerable<ParameterBlock> Autoregression(int[] chain, Func<int, int, Entry> dynamics)
    {
        if (States.Except(chain).Any(j => IsStationary(j) && !pattern.IsZero(dynamics(chain[0], j))))
        {
            return [];
        }

        // Every coefficient of a stable differential equation is negative.
        Entry[] row = Array.ConvertAll(chain, j => dynamics(chain[0], j));
        return Model.IsContinuous
            ? row.Where(entry => pattern.Owner(entry) >= 0)
                .Select(entry => new ParameterBlock(
                    ParameterTransform.Bounded(double.NegativeInfinity, 0),
                    [pattern.Owner(entry)]
                ))
            : Polynomial(row, ParameterTransform.Stationary);
    }

    /// <summary>
    /// Only where each moving average that is not invertible has a twin of the same likelihood that is: the shock's
    /// variance is free, and all rows that read the chain do so through one polynomial.
    /// </summary>
    private ParameterBlock[] MovingAverage(int[] chain)
    {
        if (Model.IsContinuous || chain.Length == 1 || Model.Definition.Loadings.Varies || !HasOneFreeShock(chain))
        {
            return [];
        }

        Entry[][] readers =
        [
            .. Enumerable
                .Range(0, Model.SeriesCount)
                .Select(i => Array.ConvertAll(chain, j => new Entry(Slot.Loadings, i, j)))
                .Concat(
                    States.Except(chain).Select(i => Array.ConvertAll(chain, j => new Entry(Slot.Transition, i, j)))
                )
                .Where(row => !Array.TrueForAll(row, pattern.IsZero)),
        ];
        (int, double) Content(Entry entry) => (pattern.Owner(entry), pattern.Fixed(entry));
        return
            readers is [Entry[] first, ..]
            && pattern.Fixed(first[0]) == 1
            && Array.TrueForAll(readers, row => row.Select(Content).SequenceEqual(first.Select(Content)))
            && first
                .Select(pattern.Owner)
                .All(owner => owner < 0 || pattern.Free[owner].Entries.Length == readers.Length)
            ? Polynomial(first[1..], ParameterTransform.Invertible)
            : [];
    }

    private bool HasOneFreeShock(int[] chain)
    {
        var shock = new Entry(Slot.ProcessCovariance, chain[0], chain[0]);
        IEnumerable<Entry> others = chain
            .SelectMany(i => States.Select(j => new Entry(Slot.ProcessCovariance, i, j)))
            .Concat(
                chain.SelectMany(i =>
                    Enumerable.Range(0, Model.RegressorCount).Select(j => new Entry(Slot.StateRegression, i, j))
                )
            )
            .Concat(
                chain.Select(i => new Entry(Slot.StateIntercept, i, 0)).Where(entry => !pattern.IsFreeAlone(entry))
            );
        return pattern.IsFreeAlone(shock) && others.All(entry => entry == shock || pattern.IsZero(entry));
    }

    /// <summary>A block if the lags s, 2s, ..., ps are free for some s, and all others are zero.</summary>
    private ParameterBlock[] Polynomial(Entry[] coefficients, Func<int, ParameterTransform> transform)
    {
        int[] lags = [.. Enumerable.Range(1, coefficients.Length).Where(lag => !pattern.IsZero(coefficients[lag - 1]))];
        int[] places = Array.ConvertAll(lags, lag => pattern.Owner(coefficients[lag - 1]));
        return lags.Length > 0 && !places.Contains(-1) && lags.Index().All(lag => lag.Item == (lag.Index + 1) * lags[0])
            ? [new ParameterBlock(transform(places.Length), places)]
            : [];
    }
}
