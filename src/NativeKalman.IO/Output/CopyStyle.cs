namespace NativeKalman.IO.Output;

/// <summary>How a user's table is written, for a copy of it.</summary>
/// <param name="Separator">What stands between cells; a space for runs of blanks.</param>
/// <param name="DecimalMark">The mark for numbers that are added.</param>
/// <param name="Dates">The one column that holds the rows' dates, and how they were read; or null.</param>
internal readonly record struct CopyStyle(char Separator, char DecimalMark, (int Column, DateOrder Order)? Dates);
