namespace NativeKalman.Reports;

/// <summary>Something that a report can show.</summary>
internal interface IFigure
{
    /// <summary>An svg element, whose own identifiers start with <paramref name="id"/>.</summary>
    string ToSvg(string id);
}
