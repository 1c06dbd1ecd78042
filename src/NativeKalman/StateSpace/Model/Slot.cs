using System.Text.Json;

namespace NativeKalman.StateSpace;

/// <summary>The matrices and vectors of a <see cref="LinearDefinition"/>, so that code can loop over them.</summary>
internal enum Slot
{
    Transition,
    ProcessCovariance,
    Drift,
    Diffusion,
    StateIntercept,
    StateRegression,
    Loadings,
    NoiseVariance,
    NoiseCovariance,
    Mean,
    Regression,
    InitialMean,
    InitialCovariance,
}

internal static class Slots
{
    public static Slot[] All { get; } = Enum.GetValues<Slot>();

    private static string[] Names { get; } = Array.ConvertAll(All, slot => slot switch
            {
                Slot.InitialMean => "initial.mean",
                Slot.InitialCovariance => "initial.covariance",
                _ => JsonNamingPolicy.CamelCase.ConvertName(slot.ToString()),
            });

    /// <summary>As in model files, free entries and messages.</summary>
    public static string Name(this Slot slot) => Names[(int)slot];

    public static bool IsVector(this Slot slot) =>
        slot is Slot.StateIntercept or Slot.NoiseVariance or Slot.Mean or Slot.InitialMean;

    public static bool IsCovariance(this Slot slot) =>
        slot is Slot.ProcessCovariance or Slot.Diffusion or Slot.NoiseCovariance or Slot.InitialCovariance;

    /// <summary>Whether it holds variances or covariances.</summary>
    public static bool IsSpread(this Slot slot) => slot == Slot.NoiseVariance || slot.IsCovariance();

    /// <summary>Whether it only moves means, so that the log-likelihood is quadratic in it.</summary>
    public static bool IsShift(this Slot slot) =>
        slot is Slot.StateIntercept or Slot.StateRegression or Slot.Mean or Slot.Regression or Slot.InitialMean;

    public static string Entry(this Slot slot, int row, int column) =>
        slot.IsVector() ? $"{slot.Name()}[{row}]" : $"{slot.Name()}[{row}][{column}]";

    /// <summary>Its shape in a model of m states, p series and k regressors.</summary>
    public static (int Rows, int Columns) Shape(this Slot slot, int m, int p, int k) =>
        slot switch
        {
            Slot.StateIntercept or Slot.InitialMean => (m, 1),
            Slot.StateRegression => (m, k),
            Slot.Loadings => (p, m),
            Slot.NoiseVariance or Slot.Mean => (p, 1),
            Slot.NoiseCovariance => (p, p),
            Slot.Regression => (p, k),
            _ => (m, m),
        };
}
