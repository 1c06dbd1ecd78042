namespace NativeKalman.Cli.Kinds;

/// <summary>The kinds of model that the commands take, in the order of the help.</summary>
internal static class KindList
{
    public static IReadOnlyList<Kind> All { get; } =
    [new OuKind(), new LinearKind(), new ResonatorKind(), new PsmfKind(), new SfpcKind()];
}
