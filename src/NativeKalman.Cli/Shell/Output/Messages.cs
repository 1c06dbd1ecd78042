using System.Diagnostics;

namespace NativeKalman.Cli;

/// <summary>Standard error: messages of one line each and, on a terminal, a line of progress beneath them.</summary>
internal sealed class Messages : IProgress<WorkProgress>, IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(400);

    private readonly Host host;
    private readonly bool quiet;
    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Timer? ticker;
    private readonly List<string> remarks = [];
    private readonly List<CodedWarning> coded = [];
    private WorkProgress? latest;
    private TimeSpan stageStart;
    private int drawnWidth;
    private bool closed;

    public Messages(Host host, bool quiet)
    {
        this.host = host;
        this.quiet = quiet;
        ticker = quiet || host.TerminalWidth is null ? null : new Timer(_ => Draw(), null, Patience, Patience / 3);
    }

    /// <summary>The notes and warnings so far, which a report repeats.</summary>
    public IReadOnlyList<string> Remarks => remarks;

    /// <summary>The warnings so far that have codes, which --json repeats.</summary>
    public IEnumerable<CodedWarning> CodedWarnings => coded.Distinct();

    /// <summary>Something worth knowing, which --quiet drops.</summary>
    public void Note(string message) => Remark("note", message, shown: !quiet);

    /// <summary>Something that may make the result wrong, which --quiet keeps.</summary>
    public void Warn(string message) => Remark("warning", message, shown: true);

    public void Warn(IEnumerable<CodedWarning> warnings)
    {
        foreach (CodedWarning warning in warnings)
        {
            lock (gate)
            {
                coded.Add(warning);
                Warn(warning.Text);
            }
        }
    }

    /// <summary>Lines that would be on standard output if a table or a model were not; --quiet drops them.</summary>
    public void Aside(string lines)
    {
        lock (gate)
        {
            ClearProgress();
            Put(quiet ? "" : lines);
        }
    }

    public void Error(string text) => Last($"error: {text}");

    /// <summary>Says one thing and then nothing more, whatever other threads still do.</summary>
    public void Last(string text)
    {
        lock (gate)
        {
            Say(text);
            closed = true;
        }
    }

    public void Report(WorkProgress value)
    {
        if (ticker is null)
        {
            return;
        }

        lock (gate)
        {
            stageStart = value.Stage == latest?.Stage ? stageStart : clock.Elapsed;
            latest = value;
        }
    }

    /// <summary>Takes the progress line away until more progress is reported.</summary>
    public void ClearProgress()
    {
        lock (gate)
        {
            latest = null;
            Put(Erasure());
        }
    }

    public void Dispose()
    {
        ticker?.Dispose();
        ClearProgress();
        closed = true;
    }

    private void Remark(string label, string text, bool shown)
    {
        lock (gate)
        {
            if (remarks.Contains(text))
            {
                return;
            }

            remarks.Add(text);
            if (shown)
            {
                Say($"{label}: {text}");
            }
        }
    }

    private void Say(string text)
    {
        Put($"{Erasure()}nkalman: {PlainText.OneLine(text)}\n");
    }

    private void Draw()
    {
        lock (gate)
        {
            if (latest is { } progress)
            {
                string line = ProgressLine.Format(progress, clock.Elapsed - stageStart, host.TerminalWidth!());
                Put($"\r{line.PadRight(drawnWidth)}");
                drawnWidth = PlainText.Width(line);
            }
        }
    }

    // With blanks, since a Windows console takes no escape sequences unless it is told to.
    private string Erasure()
    {
        string blanks = drawnWidth == 0 ? "" : $"\r{new string(' ', drawnWidth)}\r";
        drawnWidth = 0;
        return blanks;
    }

    private void Put(string text)
    {
        try
        {
            if (!closed && text.Length > 0)
            {
                host.Errors.Write(text);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so, and the results may still be written.
            closed = true;
        }
    }
}
