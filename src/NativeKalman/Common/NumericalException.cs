namespace NativeKalman;

/// <summary>
/// The arguments were well formed, but the computation has no answer: an overflow or an unstable matrix, say.
/// </summary>
/// <param name="message">What failed, where, and the way out.</param>
public sealed class NumericalException(string message) : ArithmeticException(message)
{
    /// <summary>The row of the data at which it failed, counted from 0, if there is one.</summary>
    public int? Row { get; init; }

    /// <summary>The series at which it failed, counted from 0, if there is one.</summary>
    public int? Series { get; init; }
}
