namespace NativeKalman.Backends;

/// <summary>What a deployment may choose without code.</summary>
internal static class Settings
{
    /// <summary>The environment variable, or else the runtime setting; null if neither has a value.</summary>
    public static string? Get(string variable, string setting) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } value ? value
        : AppContext.GetData(setting) is string { Length: > 0 } configured ? configured
        : null;
}
