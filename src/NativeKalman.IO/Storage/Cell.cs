namespace NativeKalman.IO.Storage;

/// <summary>
/// A cell as it is kept: -12.50 is the form "-##.##" and the digits 1250. That is exact both as text and as a number,
/// and takes a few bits where a column's cells are alike.
/// </summary>
/// <param name="Form">The number of its <see cref="CellForm"/>.</param>
/// <param name="Digits">The digits that the form leaves open, as one number.</param>
internal readonly record struct Cell(int Form, ulong Digits);
