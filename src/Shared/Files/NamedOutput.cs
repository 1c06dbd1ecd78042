namespace NativeKalman.Persistence;

/// <summary>Passes writes on, names their place in any error, and leaves the stream beneath open.</summary>
internal sealed class NamedOutput(Stream target, string name) : WriteOnlyStream
{
    /// <summary>Whether the system refused a write. .NET reports a limit on a file's size as a bad argument.</summary>
    public static bool IsRefusal(Exception error) => error is IOException or ArgumentOutOfRangeException;

    /// <summary>The system's reason, without the path that .NET adds to it.</summary>
    public static IOException Refusal(string name, Exception error)
    {
        string reason = error is IOException ? error.Message.Split(" : '")[0].TrimEnd('.') : "File too large";
        return new IOException($"{name} cannot be written: {reason}.", error) { HResult = error.HResult };
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            target.Write(buffer);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            throw Refusal(name, error);
        }
    }
}
