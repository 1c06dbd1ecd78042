namespace NativeKalman;

/// <summary>
/// The arguments were well formed, but the computation has no answer: an overflow or an unstable matrix, say.
/// </summary>
/// <param name="message">What failed, where, and the way out.</param>
public sealed class NumericalException(string message) : ArithmeticException(message)
{
    private readonly (string Fault, string Remedy)? parts;

    /// <summary>A failure whose message can be given a place later, by <see cref="At"/>.</summary>
    internal NumericalException(string fault, string remedy, string place = "")
        : this($"{fault}{place}; {remedy}") => parts = (fault, remedy);

    /// <summary>The row of the data at which it failed, counted from 0, if there is one.</summary>
    public int? Row { get; init; }

    /// <summary>The series at which it failed, counted from 0, if there is one.</summary>
    public int? Series { get; init; }

    /// <summary>The message without the row and the series, for a caller that has its own names for them.</summary>
    public string Reason
    {
        get => field ?? (parts is var (fault, remedy) ? $"{fault}; {remedy}" : Message);
        internal init;
    }

    /// <summary>
    /// The same failure at a row of the caller's data. That of a long stream may not fit in <see cref="Row"/>.
    /// </summary>
    internal NumericalException At(long row, int? series = null)
    {
        string place = FormattableString.Invariant($" at row {row}{(series is null ? "" : ", series ")}{series}");
        int? fitting = row <= int.MaxValue ? (int)row : null;
        return parts is var (fault, remedy)
            ? new(fault, remedy, place) { Row = fitting, Series = series }
            : new($"{Reason} It happened{place}.")
            {
                Row = fitting,
                Series = series,
                Reason = Reason,
            };
    }
}
