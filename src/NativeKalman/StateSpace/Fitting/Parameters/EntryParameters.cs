using NativeKalman.Optimization;

namespace NativeKalman.StateSpace;

/// <summary>The free entries of a model as the parameters of its fit.</summary>
internal sealed class EntryParameters : IParameters
{
    /// <summary>
    /// No size is below this share of what the other parameters of its kind suggest, so that an entry which starts
    /// near zero can still move.
    /// </summary>
    private const double LeastSize = 0.03;

    private readonly FitLikelihood likelihood;
    private readonly LinearDefinition basis;
    private readonly FreeParameter[] free;
    private readonly Dictionary<Entry, int> owners;
    private readonly WantedEntries wanted;
    private readonly Unit[] units;

    public EntryParameters(FitLikelihood likelihood)
    {
        this.likelihood = likelihood;
        basis = likelihood.Start.Definition;
        free = FreeEntries.Parse(basis);
        if (free.Length == 0)
        {
            throw new ArgumentException(
                "There is nothing to fit: no entry of the model is free. List some under free."
            );
        }

        var pattern = new FreePattern(likelihood.Start, free);
        owners = pattern.Owners;
        wanted = new WantedEntries(likelihood.Start.StateCount, owners.Keys);
        Names = Array.ConvertAll(free, parameter => parameter.Name);
        Space = new ParameterSpace(free.Length, EntryTransforms.Find(pattern));
        Shifts = [.. All.Where(i => Array.TrueForAll(free[i].Entries, entry => entry.Slot.IsShift()))];
        var natural = new NaturalUnits(pattern, likelihood);
        units =
        [
            .. All.Select(i =>
                Space.BlockOf(i)?.Transform is LagTransform
                    ? Unit.One
                    : free[i].Entries.Select(natural.Of).MinBy(unit => unit.Size)
            ),
        ];
    }

    public IReadOnlyList<string> Names { get; }

    public ParameterSpace Space { get; }

    public int[] Shifts { get; }

    public IEnumerable<MeanCoupling> Couplings => MeanCoupling.Among(owners);

    private IEnumerable<int> All => Enumerable.Range(0, free.Length);

    // A start of zeros and ones has no units, so it is read in the natural ones and the fit is then the same in any.
    // In another start the dynamics, and the other entries, may each be in the data's units or in none.
    public IEnumerable<double[]> Starts()
    {
        double[] given = Array.ConvertAll(free, parameter => parameter.Entries[0].In(basis));
        bool IsDynamics(int i) => SlotOf(i) is Slot.Transition or Slot.Drift;
        double[] InNaturalUnits(Func<int, bool> converts) =>
            [.. given.Select((value, i) => converts(i) ? value * units[i].Size : value)];
        double[] natural = InNaturalUnits(_ => true);
        bool isPlain = All.All(i => units[i] == Unit.One || Math.Abs(given[i]) is 0 or 1 or 0.1 or 0.01);
        return isPlain && double.IsFinite(likelihood.TryValue(() => Definition(natural)))
            ? [natural]
            : [given, InNaturalUnits(IsDynamics), InNaturalUnits(i => !IsDynamics(i)), natural];
    }

    public double[] Rescale(double[] values, double factor) =>
        [.. values.Select((value, i) => value * Math.Pow(factor, units[i].Power))];

    public double[] Sizes(double[] values)
    {
        // Variances and covariances are all of one kind; otherwise each matrix is a kind.
        Slot? Kind(int i) => SlotOf(i).IsSpread() ? null : SlotOf(i);
        ILookup<Slot?, double> relative = All.ToLookup(Kind, i => Math.Abs(values[i]) / units[i].Size);
        return
        [
            .. values.Select(
                (value, i) =>
                {
                    double largest = relative[Kind(i)].Max(),
                        usual = units[i].Size * (largest > 0 && SlotOf(i) != Slot.Transition ? largest : 1),
                        least = Kind(i) is null ? LeastSize * LeastSize : LeastSize;
                    return value == 0 ? usual : Math.Max(Math.Abs(value), least * usual);
                }
            ),
        ];
    }

    public LinearDefinition Definition(double[] values)
    {
        LinearDefinition result = basis.With(slot =>
            wanted.Has(slot) ? basis[slot].With([.. basis[slot].Entries]) : basis[slot]
        );
        for (int i = 0; i < free.Length; i++)
        {
            foreach (Entry entry in free[i].Entries)
            {
                (int place, int mirror) = Places(entry);
                result[entry.Slot].Entries[place] = result[entry.Slot].Entries[mirror] = values[i];
            }
        }

        return result;
    }

    public double Evaluate(FitLikelihood likelihood, double[] values, double[] sizes, double[] gradient)
    {
        SlotGradient grad = likelihood.Gradient(likelihood.Model(Definition(values)), wanted);
        for (int i = 0; i < free.Length; i++)
        {
            gradient[i] = 0;
            foreach (Entry entry in free[i].Entries)
            {
                (int place, int mirror) = Places(entry);
                gradient[i] += grad[entry.Slot][place] + (mirror == place ? 0 : grad[entry.Slot][mirror]);
            }
        }

        return grad.LogLikelihood;
    }

    private Slot SlotOf(int parameter) => free[parameter].Entries[0].Slot;

    private (int Place, int Mirror) Places(Entry entry)
    {
        int rows = basis[entry.Slot].RowCount,
            place = entry.Row + (entry.Column * rows);
        return (place, entry.Slot.IsCovariance() ? entry.Column + (entry.Row * rows) : place);
    }
}
