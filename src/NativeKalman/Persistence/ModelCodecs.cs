namespace NativeKalman.Persistence;

/// <summary>The kinds of model that a file can hold.</summary>
internal static class ModelCodecs
{
    public static IReadOnlyList<IModelCodec> All { get; } =
    [new FactorOuCodec(), new LinearCodec(), new ResonatorCodec(), new PsmfCodec(), new FunctionalPcaCodec()];
}
