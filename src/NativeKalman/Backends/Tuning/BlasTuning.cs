using NativeKalman.Backends;

namespace NativeKalman;

/// <summary>The crossovers that were measured for one BLAS on one machine, as <c>nkalman tune</c> keeps them.</summary>
public sealed class BlasTuning
{
    internal BlasTuning(string blas, int? threads, BlasCrossovers crossovers) =>
        (Blas, Threads, Crossovers) = (blas, threads, crossovers);

    /// <summary>
    /// The file that the environment variable NATIVEKALMAN_TUNING names, or else the runtime setting
    /// NativeKalman.Tuning; null if neither does. Backends with the BLAS that it was measured for take its crossovers.
    /// </summary>
    public static string? ConfiguredPath => Settings.Get("NATIVEKALMAN_TUNING", "NativeKalman.Tuning");

    /// <summary>The <see cref="BlasLibrary.Name"/> of the library that was measured.</summary>
    public string Blas { get; }

    /// <summary>The threads that it had; null if it does not say.</summary>
    public int? Threads { get; }

    /// <summary>The value for <see cref="BackendOptions.Crossovers"/>.</summary>
    public BlasCrossovers Crossovers { get; }

    /// <summary>
    /// Times the backend's own kernels beside its BLAS, at rising orders. It takes some seconds, and the machine should
    /// be otherwise idle.
    /// </summary>
    /// <exception cref="ArgumentException">The backend has no BLAS.</exception>
    public static BlasTuning Measure(
        Backend backend,
        IProgress<WorkProgress>? progress = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(backend);
        return backend.Blas is { } blas
            ? new(blas.Name, backend.BlasThreads, new CrossoverSearch(backend, progress, cancellationToken).Run())
            : throw new ArgumentException($"The backend {backend} has no BLAS to measure.", nameof(backend));
    }

    /// <summary>Reads a file that holds what <see cref="ToJson"/> gives.</summary>
    /// <exception cref="InvalidDataException">It is not a valid tuning file.</exception>
    public static BlasTuning Load(string path) => TuningFile.Parse(File.ReadAllText(path), path);

    /// <summary>The text of its file.</summary>
    public string ToJson() => TuningFile.Write(this);

    /// <summary>The crossovers for a BLAS when the options give none.</summary>
    internal static BlasCrossovers Configured(BlasLibrary blas)
    {
        try
        {
            return ConfiguredPath is string path && Load(path) is var tuning && tuning.Blas == blas.Name
                ? tuning.Crossovers
                : new();
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw new BackendUnavailableException(
                $"{error.Message} It is named by NATIVEKALMAN_TUNING or the runtime setting NativeKalman.Tuning."
            );
        }
    }
}
