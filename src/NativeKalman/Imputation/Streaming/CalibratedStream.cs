using NativeKalman.Factorization;
using NativeKalman.Statistics;

namespace NativeKalman.Imputation;

/// <summary>
/// A <see cref="SelfStartingStream"/> whose standard deviations are scaled to cover 95% of its errors. Those cannot be
/// seen, and its residuals understate them, so a twin runs beside it with stretches of known values hidden.
/// </summary>
internal sealed class CalibratedStream(PsmfFitOptions options, IReadOnlyList<string> names)
{
    private readonly SelfStartingStream stream = new(options, names.Count);
    private readonly SelfStartingStream twin = new(options, names.Count);
    private readonly HoleAges ages = new(names.Count);
    private readonly HoleAges twinAges = new(names.Count);
    private readonly RunningCalibration amongValues = new();
    private readonly RunningCalibration inEmptyRows = new();
    private readonly StreamHider hider = new(names, options.Seed);
    private readonly double[] visible = new double[names.Count];
    private readonly double[] guesses = new double[names.Count];
    private readonly double[] guessSds = new double[names.Count];

    /// <inheritdoc cref="SelfStartingStream.Update"/>
    public void Update(ReadOnlySpan<double> row, Span<double> filled, Span<double> standardDeviations)
    {
        ages.Update(row);
        Calibrate(row);
        stream.Update(row, filled, standardDeviations);
        RunningCalibration calibration = ages.IsEmptyRow ? inEmptyRows : amongValues;
        for (int i = 0; i < row.Length; i++)
        {
            standardDeviations[i] *= calibration.Factor(ages.Octave(i));
        }
    }

    private void Calibrate(ReadOnlySpan<double> row)
    {
        hider.Hide(row, ages, visible);
        twinAges.Update(visible);
        twin.Update(visible, guesses, guessSds);
        RunningCalibration calibration = twinAges.IsEmptyRow ? inEmptyRows : amongValues;
        for (int i = 0; i < row.Length; i++)
        {
            if (guessSds[i] > 0 && !double.IsNaN(row[i]))
            {
                calibration.Try(twinAges.Octave(i), (row[i] - guesses[i]) / guessSds[i]);
            }
        }

        calibration.EndRow();
    }
}
