using System.Runtime.InteropServices;

namespace NativeKalman.Cli;

/// <summary>What made a result.</summary>
internal static class Versions
{
    public static string Number => typeof(Backend).Assembly.GetName().Version!.ToString(3);

    public static string Product => $"nkalman {Number}";

    public static string Runtime =>
        $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.RuntimeIdentifier}";
}
