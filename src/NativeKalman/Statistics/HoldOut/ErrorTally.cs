namespace NativeKalman.Statistics;

/// <summary>Sums the errors of predictions of values that were held out. Each mean is NaN until there is one.</summary>
internal struct ErrorTally
{
    /// <summary>Half the width of a Gaussian 95% interval, in standard deviations.</summary>
    public const double Reach95 = 1.959963984540054;

    private long inside;
    private double sizes;
    private double squares;

    public long Count { get; private set; }

    public readonly double MeanAbsoluteError => sizes / Count;

    public readonly double RootMeanSquareError => Math.Sqrt(squares / Count);

    /// <summary>The share of the values that lay inside their intervals.</summary>
    public readonly double Coverage => (double)inside / Count;

    /// <summary>Notes an error, with half the width of its prediction's interval if it had one.</summary>
    public void Add(double error, double halfWidth = 0)
    {
        (Count, inside) = (Count + 1, inside + (Math.Abs(error) <= halfWidth ? 1 : 0));
        (sizes, squares) = (sizes + Math.Abs(error), squares + (error * error));
    }

    /// <summary>Notes the error of one cell of some estimates, beside its 95% interval.</summary>
    public void Add(double value, Estimates estimates, int cell) =>
        Add(value - estimates.Means.Span[cell], Reach95 * Math.Sqrt(estimates.Variances.Span[cell]));

    /// <summary>Takes in the errors of another tally.</summary>
    public void Add(in ErrorTally other) =>
        (Count, inside, sizes, squares) = (
            Count + other.Count,
            inside + other.inside,
            sizes + other.sizes,
            squares + other.squares
        );
}
