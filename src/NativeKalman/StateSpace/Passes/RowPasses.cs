using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>
/// The engine's passes over the rows of a linear model, with the row and the series named in an error.
/// </summary>
internal static class RowPasses
{
    public static PassResult Filter(in KalmanSystem system, in FilterOutputs outputs, in PassSettings settings) =>
        Advance(system, state: default, first: 0, outputs, settings);

    /// <summary>
    /// Goes on from a state that has seen <paramref name="first"/> rows, or from the start if the state is empty.
    /// </summary>
    public static PassResult Advance(
        in KalmanSystem system,
        Span<double> state,
        long first,
        in FilterOutputs outputs,
        in PassSettings settings
    )
    {
        try
        {
            PassResult pass = state.IsEmpty
                ? KalmanEngine.Filter(system, outputs, settings)
                : KalmanEngine.Advance(system, state, outputs, settings with { EarlierSteps = first });
            return pass with { LogLikelihood = pass.LogLikelihood + system.Constant };
        }
        catch (NumericalException error) when (error.Row is int row)
        {
            throw error.At(first + row, error.Series);
        }
    }

    public static PassResult Reverse(in KalmanSystem system, in ReverseOutputs outputs, in PassSettings settings)
    {
        try
        {
            PassResult pass = KalmanEngine.Reverse(system, outputs, settings);
            return pass with { LogLikelihood = pass.LogLikelihood + system.Constant };
        }
        catch (NumericalException error) when (error.Row is int row)
        {
            throw error.At(row, error.Series);
        }
    }
}
