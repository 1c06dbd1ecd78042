using NativeKalman.Engine;
using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>The table with some stretches hidden, and a fit to the rest that gains factors step by step.</summary>
internal sealed class Fold
{
    private readonly Panel whole;
    private readonly ILookup<int, int> rowsOfSeries;
    private readonly PassSettings settings;
    private FactorFit fit;

    public Fold(HiddenStretches hidden, Panel whole, in PassSettings settings)
    {
        (Hidden, this.whole, this.settings) = (hidden, whole, settings);
        rowsOfSeries = hidden.Cells.ToLookup(cell => cell % whole.Series, cell => cell / whole.Series);
        fit = FactorFit.WithoutFactors(whole.With(hidden.Visible), settings);
        Kept = fit.Model;
    }

    public HiddenStretches Hidden { get; }

    public Panel Visible => fit.Panel;

    /// <summary>The model at the best rank so far.</summary>
    public FactorModel Kept { get; private set; }

    public void Keep() => Kept = fit.Model;

    /// <summary>
    /// Goes on to that rank. Returns the hidden values' summed squared errors, with first-order idiosyncratic
    /// components.
    /// </summary>
    public double Try(int rank, int seed)
    {
        if (rank > fit.Model.Rank)
        {
            fit = new FactorFit(Visible, FactorFit.Improve(Visible, fit.Grow(rank, seed), 1, settings), settings);
        }

        double sum = 0;
        foreach (IGrouping<int, int> rows in rowsOfSeries)
        {
            double[] idiosyncratic = fit.Smoother.Residuals(rows.Key),
                shared = fit.Smoother.Shared(rows.Key);
            Autoregression.Bridge(idiosyncratic, fit.Model.Series[rows.Key].Persistence);
            sum += rows.Sum(t => Math.Pow(shared[t] + idiosyncratic[t] - whole.Columns[rows.Key][t], 2));
        }

        return sum;
    }

    /// <summary>The hidden values with their fills. Their halves are alternate sixteenths of the rows.</summary>
    public IEnumerable<Trial> Trials(FactorFills fills) =>
        rowsOfSeries.SelectMany(
            rows => rows,
            (rows, t) => new Trial(fills[t, rows.Key], whole.Columns[rows.Key][t], Trial.HalfOf(t, whole.Rows))
        );
}

/// <summary>A hidden value, its fill, and which half of the hidden values it is in.</summary>
internal readonly record struct Trial(Fill Fill, double Truth, bool Half)
{
    /// <summary>The halves take turns in blocks, so that few stretches lie in both.</summary>
    public static bool HalfOf(int row, int rows) => 16L * row / rows % 2 == 0;
}
