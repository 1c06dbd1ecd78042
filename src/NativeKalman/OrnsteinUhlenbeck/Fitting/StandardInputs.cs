using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Statistics;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>The inputs of a fit at mean 0 and variance 1, and which of their effects are free.</summary>
internal sealed class StandardInputs
{
    private readonly Scaler[] scalers;
    private readonly bool[] drives;
    private readonly bool shifts;

    public StandardInputs(OuRows rows, InputEffect effect)
    {
        TimeSeries given = rows.Inputs!;
        double[][] columns = [.. Enumerable.Range(0, given.SeriesCount).Select(j => SeriesColumn.Of(given, j))];
        scalers = Array.ConvertAll(columns, column => Scaler.Of(column));
        if (Array.FindIndex(scalers, scaler => !scaler.Varies) is >= 0 and int constant)
        {
            throw new ArgumentException($"The input '{given.Names[constant]}' never changes; leave it out.");
        }

        // If an input is constant within each subject, the data show only Z A + B.
        bool Changes(double[] column) =>
            Enumerable.Range(0, rows.Count).Any(row => !rows.Starts(row) && column[row] != column[row - 1]);
        drives = Array.ConvertAll(columns, column =>
            effect == InputEffect.Factors || (effect == InputEffect.Both && Changes(column))
        );
        shifts = effect != InputEffect.Factors;
        double[][] standard = [.. columns.Select((column, j) => scalers[j].Standardize(column))];
        Values = given.WithValues([
            .. Enumerable.Range(0, given.Values.Length).Select(cell => standard[cell % Count][cell / Count]),
        ]);
    }

    public TimeSeries Values { get; }

    public int Count => scalers.Length;

    /// <summary>The effects that stay at zero.</summary>
    public IEnumerable<int> Fixed(OuLayout layout) =>
        Enumerable
            .Range(layout.Drive(0, 0), layout.Length - layout.Drive(0, 0))
            .Where((entry, i) => !(entry < layout.Shift(0, 0) ? drives[i % Count] : shifts));

    public int ParameterCount(int factors, int series) =>
        (factors * drives.Count(free => free)) + (shifts ? series * Count : 0);

    /// <summary>The effects of the inputs in their own units. What their centres did goes into the means.</summary>
    /// <param name="drive">A, for the standard inputs.</param>
    /// <param name="shift">B, for the standard inputs and the original series.</param>
    /// <param name="basis">The model, for the original series.</param>
    /// <param name="means">Changed in place.</param>
    public OuInputs Restore(Func<int, int, double> drive, Func<int, int, double> shift, OuBasis basis, double[] means)
    {
        var inputs = new OuInputs(
            Values.Names,
            DenseMatrix.Create(basis.Theta.RowCount, Count, (k, j) => drive(k, j) / scalers[j].Scale),
            DenseMatrix.Create(means.Length, Count, (i, j) => shift(i, j) / scalers[j].Scale)
        );
        foreach ((int i, int j, double effect) in inputs.LongRun(basis.Loadings).EnumerateIndexed())
        {
            means[i] -= effect * scalers[j].Centre;
        }

        return inputs;
    }
}
