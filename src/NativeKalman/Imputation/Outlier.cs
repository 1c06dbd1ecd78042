namespace NativeKalman.Imputation;

/// <summary>An observed value so far from its neighbours that no fill rests on it.</summary>
/// <param name="Row">Its row, counted from 0.</param>
/// <param name="Series">Its series, counted from 0.</param>
public readonly record struct Outlier(int Row, int Series);
