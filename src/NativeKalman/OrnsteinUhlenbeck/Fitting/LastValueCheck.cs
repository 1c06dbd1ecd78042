using System.Globalization;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>Holds a fit of many subjects against the obvious forecast of a visit: the subject's last value.</summary>
internal static class LastValueCheck
{
    /// <summary>A model within this share of the baseline's error has tied with it.</summary>
    private const double Tie = 0.01;

    public static IReadOnlyList<CodedWarning> Warnings(
        FactorOuModel model,
        TimeSeries[] subjects,
        StandardData data,
        Backend backend,
        CancellationToken cancellationToken
    )
    {
        double own = 0,
            naive = 0;
        foreach (TimeSeries subject in subjects)
        {
            TimeSeries series = ((ISeriesModel)model).SeriesOf(subject);
            Estimates predicted = model.PredictOneStep(subject, backend, null, cancellationToken);
            foreach (int i in data.Columns)
            {
                int[] rows = [.. Enumerable.Range(0, series.RowCount).Where(row => !double.IsNaN(series[row, i]))];
                foreach ((int before, int row) in rows.Zip(rows.Skip(1)))
                {
                    own += Math.Pow((series[row, i] - predicted.Mean(row, i)) / data.Scalers[i].Scale, 2);
                    naive += Math.Pow((series[row, i] - series[before, i]) / data.Scalers[i].Scale, 2);
                }
            }
        }

        double excess = Math.Sqrt(own / naive) - 1;
        string remedy = model.SubjectVariance is null ? "subject means or more factors" : "more factors";
        return excess > Tie
            ?
            [
                new(
                    "loses-to-baseline",
                    "naive",
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"The model's errors in predicting a subject's next row are {excess:0%} larger than those "
                            + $"of its "
                            + $"last value; try {remedy}."
                    )
                ),
            ]
            : [];
    }
}
