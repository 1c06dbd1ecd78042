using NativeKalman.Backends;

namespace NativeKalman.Statistics;

/// <summary>A stepwise regression of a sequence on its own past, with the terms that BIC prefers.</summary>
internal sealed class StepwiseAutoregression
{
    private const int Lags = 3;
    private const int LongestAverage = 32;

    /// <summary>Each term needs this many values.</summary>
    private const int ValuesPerTerm = 5;

    // Added to a variance, so that a constant sequence, or rounding error, explains nothing.
    private const double Floor = 1e-9;

    /// <summary>Fits at least two values of about unit scale.</summary>
    /// <param name="values">The sequence, without holes.</param>
    /// <param name="order">The order in which to try the terms; if null, the most useful one comes next.</param>
    public StepwiseAutoregression(double[] values, List<int>? order = null)
    {
        List<double[]> terms = Past(values);
        double[] errors = Centered(values.AsSpan(1));
        int n = errors.Length;
        (Order, Errors, Bic) = (order ?? [], [.. errors], n * Math.Log(Variance(errors)));

        // A wave needs several terms, each of little use alone, so one that fails to pay does not end the search.
        for (int used = 1; used <= Math.Min(terms.Count, n / ValuesPerTerm); used++)
        {
            if (order is null)
            {
                Order.Add(
                    Enumerable
                        .Range(0, terms.Count)
                        .Except(Order)
                        .MaxBy(i => Math.Pow(Spans.Dot(terms[i], errors), 2) / Variance(terms[i]))
                );
            }

            double[] chosen = terms[Order[used - 1]];
            double length = n * Variance(chosen);
            foreach (double[] other in terms.Where(term => term != chosen).Append(errors))
            {
                Spans.AddScaled(-Spans.Dot(chosen, other) / length, chosen, other);
            }

            if ((n * Math.Log(Variance(errors))) + (used * Math.Log(n)) is var bic && bic < Bic)
            {
                (Bic, HasMemory) = (bic, true);
                errors.CopyTo(Errors, 0);
            }
        }
    }

    /// <summary>n log(variance) + terms log n.</summary>
    public double Bic { get; }

    /// <summary>Whether any term was worth its charge.</summary>
    public bool HasMemory { get; }

    /// <summary>The error in each value but the first.</summary>
    public double[] Errors { get; }

    public List<int> Order { get; }

    public static double Variance(ReadOnlySpan<double> errors) => (Spans.Dot(errors, errors) / errors.Length) + Floor;

    public static double[] Centered(ReadOnlySpan<double> values)
    {
        double[] centered = [.. values];
        double mean = centered.Average();
        foreach (ref double value in centered.AsSpan())
        {
            value -= mean;
        }

        return centered;
    }

    /// <summary>
    /// The last few values, and exponential averages of the past over 2, 4, 8... steps. The averages act as the
    /// moving-average part of an ARMA model, which a process in noise needs.
    /// </summary>
    private static List<double[]> Past(double[] values)
    {
        int n = values.Length - 1;
        double[] term = new double[n];
        List<double[]> terms = [];
        for (int lag = 0; lag < Math.Min(Lags, n); lag++)
        {
            term.AsSpan(0, lag).Fill(values[0]);
            values.AsSpan(0, n - lag).CopyTo(term.AsSpan(lag));
            terms.Add(Centered(term));
        }

        for (int scale = 2; scale <= Math.Min(LongestAverage, n / 8); scale *= 2)
        {
            double average = 0,
                weight = 1;
            for (int k = 0; k < n; k++)
            {
                weight = k < scale ? 1.0 / (k + 1) : weight;
                term[k] = average += weight * (values[k] - average);
            }

            terms.Add(Centered(term));
        }

        return terms;
    }
}
