using System.Runtime.InteropServices;
using NativeKalman.Persistence;

namespace NativeKalman.Reports;

/// <summary>
/// A summary with figures. It prints as plain text, and is saved as one HTML page that needs nothing beside it. The
/// figures are computed and drawn only when the page is made.
/// </summary>
public sealed partial class Report
{
    private readonly List<Action<Page>> sections = [];
    private readonly CancellationToken cancellationToken;

    /// <summary>A report of a summary alone, to which others can be added.</summary>
    public Report(string title, Summary summary)
    {
        ArgumentNullException.ThrowIfNull(title);
        ArgumentNullException.ThrowIfNull(summary);
        (Title, Summary) = (title, summary);
    }

    internal Report(
        string title,
        Summary summary,
        ReportOptions options,
        Action<Page> draw,
        IEnumerable<string>? remarks = null
    )
        : this(title, summary)
    {
        cancellationToken = options.CancellationToken;
        sections.Add(draw);
        Remarks = [.. remarks ?? []];
    }

    /// <summary>The heading of the page.</summary>
    public string Title { get; set; }

    /// <summary>The findings in words and tables, which come before the figures.</summary>
    public Summary Summary { get; }

    /// <summary>Warnings and notes, which stand out at the top of the page.</summary>
    public IList<string> Remarks { get; } = [];

    /// <summary>What made the page, which is listed at its foot.</summary>
    public IList<(string Label, string Value)> Origin { get; } =
    [
        (
            "Versions",
            $"NativeKalman {typeof(Backend).Assembly.GetName().Version!.ToString(3)}, "
                + $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.RuntimeIdentifier}"
        ),
    ];

    /// <summary>
    /// Adds another report's text, figures and remarks after this one's. Its JSON fields stay with it.
    /// </summary>
    public Report Add(Report other)
    {
        ArgumentNullException.ThrowIfNull(other);
        Summary.Heading(other.Title, other.Summary);
        sections.AddRange(other.sections);
        Array.ForEach([.. other.Remarks], Remarks.Add);
        return this;
    }

    /// <summary>The page.</summary>
    public string ToHtml()
    {
        Page page = new Page(cancellationToken).Add(Summary);
        sections.ForEach(draw => draw(page));
        return page.ToHtml(Title, Remarks.Distinct(), new Block.Facts([.. Origin]));
    }

    /// <summary>Writes the page. An existing file is replaced only once the new one is whole.</summary>
    public void Save(string path) => AtomicFile.WriteAllText(path, ToHtml());

    /// <summary>The summary and the remarks as plain text.</summary>
    public override string ToString() =>
        Remarks.Count == 0
            ? $"{Summary}"
            : $"{Summary}\n{string.Join('\n', Remarks.Distinct().Select(PlainText.OneLine))}\n";
}
