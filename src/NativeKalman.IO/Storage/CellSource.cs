namespace NativeKalman.IO.Storage;

/// <summary>Whatever holds the cells of rows.</summary>
internal abstract class CellSource
{
    /// <summary>A buffer of this length holds any number or date.</summary>
    public const int BufferLength = 64;

    /// <summary>The text of a cell. If it must be spelt out, that is done in the buffer where it fits.</summary>
    public abstract ReadOnlySpan<char> Text(int row, int column, Span<char> buffer);
}
