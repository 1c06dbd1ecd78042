namespace NativeKalman;

/// <summary>Something that may change an answer, in a form that a program can act on.</summary>
/// <param name="Code">The kind of warning, such as <c>on-boundary</c>. Codes do not change between releases.</param>
/// <param name="Subject">The parameter, series or column that it is about, or null for the whole result.</param>
/// <param name="Text">A sentence for people. Its wording may change.</param>
public sealed record CodedWarning(string Code, string? Subject, string Text)
{
    /// <summary>The text.</summary>
    public override string ToString() => Text;
}
