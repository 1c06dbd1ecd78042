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
            return state.IsEmpty
                ? KalmanEngine.Filter(system, outputs, settings)
                : KalmanEngine.Advance(system, state, outputs, settings);
        }
        catch (NumericalException error) when (error.Row is int row)
        {
            throw Placed(error, first + row);
        }
    }

    public static PassResult Reverse(in KalmanSystem system, in ReverseOutputs outputs, in PassSettings settings)
    {
        try
        {
            return KalmanEngine.Reverse(system, outputs, settings);
        }
        catch (NumericalException error) when (error.Row is int row)
        {
            throw Placed(error, row);
        }
    }

    /// <summary>The place goes between the fault and the way out.</summary>
    private static NumericalException Placed(NumericalException error, long row)
    {
        string place = $" at row {row}{(error.Series is int series ? $", series {series}" : "")}",
            message = error.Message;
        return new NumericalException(
            message.Insert(message.Contains(';') ? message.IndexOf(';') : message.TrimEnd('.').Length, place)
        )
        {
            Row = row <= int.MaxValue ? (int)row : null,
            Series = error.Series,
        };
    }
}
