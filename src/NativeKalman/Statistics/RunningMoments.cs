namespace NativeKalman.Statistics;

/// <summary>The mean and variance of values that arrive one at a time, by Welford's recursion.</summary>
internal struct RunningMoments
{
    private double squares;

    public long Count { get; private set; }

    public double Mean { get; private set; }

    /// <summary>The sample variance; NaN until there are two values.</summary>
    public readonly double Variance => Count > 1 ? squares / (Count - 1) : double.NaN;

    public void Add(double value)
    {
        double away = value - Mean;
        Mean += away / ++Count;
        squares += away * (value - Mean);
    }
}
