namespace NativeKalman.Cli;

/// <summary>
/// A short run spends a third of its time in loading and compiling the table reader. A spare core does that, on a tiny
/// table in memory, while the arguments and the model are read.
/// </summary>
internal static class WarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(ReadTable) { IsBackground = true }.Start();
        }
    }

    private static void ReadTable()
    {
        using var text = new MemoryStream("time,a,b\n1,0.5,2\n2,,3\n3,1.5,4\n"u8.ToArray());
        try
        {
            _ = Table.Read(text, "a sample").ToTimeSeries();
        }
        catch (Exception error) when (error is IOException or TypeInitializationException or OutOfMemoryException)
        {
            // If the installation is broken, the run itself meets the same fault and words it.
        }
    }
}
