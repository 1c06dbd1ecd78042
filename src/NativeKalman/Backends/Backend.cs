using System.Text.Json.Serialization;
using MathNet.Numerics.Providers.LinearAlgebra;
using NativeKalman.Backends;
using NativeKalman.Backends.Managed;
using NativeKalman.Backends.Native;
using NativeKalman.Interop;

namespace NativeKalman;

/// <summary>Where the numbers are computed. A backend is immutable, and any number of threads may share one.</summary>
[JsonConverter(typeof(BackendConverter))]
public sealed class Backend
{
    private static readonly Lazy<Backend> LazyManaged = new(() => FromMathNet(ManagedLinearAlgebraProvider.Instance));
    private static readonly Lazy<Backend> LazyNative = new(() => Create(new BackendOptions()));
    private static readonly Lazy<Backend> LazyAuto = new(NativeOrManaged);

    private Backend(IKernels kernels) => Kernels = kernels;

    /// <summary>The C# implementation, which loads no native code.</summary>
    public static Backend Managed => LazyManaged.Value;

    /// <summary>The C core, on the widest instruction set and with the best BLAS found, if any.</summary>
    /// <exception cref="BackendUnavailableException">
    /// The core, or a BLAS named in the settings, does not load.
    /// </exception>
    public static Backend Native => LazyNative.Value;

    /// <summary><see cref="Native"/> where it loads; elsewhere managed, with a <see cref="FallbackReason"/>.</summary>
    public static Backend Auto => LazyAuto.Value;

    /// <summary>"native" or "managed".</summary>
    public string Name => Kernels is NativeKernels ? "native" : "managed";

    /// <summary>The build of the native kernels; null on a managed backend.</summary>
    public InstructionSet? InstructionSet { get; private init; }

    /// <summary>The library that does the native backend's large matrices; null if the core does them itself.</summary>
    public BlasLibrary? Blas { get; private init; }

    /// <summary>Why <see cref="Auto"/> is not native; null if it is, and on every other backend.</summary>
    public string? FallbackReason { get; private init; }

    internal IKernels Kernels { get; }

    private int? MklThreads { get; init; }

    private ILinearAlgebraProvider? ForeignProvider { get; init; }

    /// <summary>The native backend with the given instruction set and BLAS. It never falls back.</summary>
    /// <exception cref="BackendUnavailableException">
    /// The core, the instruction set or the BLAS cannot be used.
    /// </exception>
    public static Backend Create(BackendOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        if (CoreLibrary.Problem is string problem)
        {
            throw new BackendUnavailableException(problem);
        }

        var widest = (InstructionSet)NativeMethods.nkal_best_isa();
        InstructionSet instructionSet = options.InstructionSet ?? widest;
        if (instructionSet > widest)
        {
            throw new BackendUnavailableException(
                $"This processor lacks {instructionSet}; the widest it has is {widest}."
            );
        }

        BlasLibrary? blas = BlasLibrary.Choose(options.Blas);
        return new Backend(new NativeKernels((nkal_isa)instructionSet, blas?.Routines.Table(options.MklThreads)))
        {
            InstructionSet = instructionSet,
            Blas = blas,
            MklThreads = blas?.Routines.IsMkl == true ? options.MklThreads : null,
        };
    }

    /// <summary>
    /// The managed backend, with its large dense operations done by a Math.NET provider such as MKL's.
    /// </summary>
    public static Backend FromMathNet(ILinearAlgebraProvider provider)
    {
        ArgumentNullException.ThrowIfNull(provider);
        return new Backend(new ManagedKernels(provider))
        {
            ForeignProvider = provider is ManagedLinearAlgebraProvider ? null : provider,
        };
    }

    /// <summary>A line for a log, such as "native (avx2, openblas)".</summary>
    public override string ToString() =>
        InstructionSet is InstructionSet instructionSet
            ? $"{Name} ({instructionSet.ToString().ToLowerInvariant()}, {Blas?.Name ?? "no BLAS"})"
        : ForeignProvider is null ? Name
        : $"{Name} ({ForeignProvider})";

    /// <summary>
    /// Whether work whose largest matrix dimension is <paramref name="size"/> may reach a BLAS that starts threads of
    /// its own. A library that does not say is taken to.
    /// </summary>
    internal bool ReachesThreadedBlas(int size) =>
        size >= NativeMethods.NKAL_BLAS_THRESHOLD
        && (ForeignProvider is not null || (Blas is not null && (MklThreads ?? Blas.Threads) != 1));

    /// <summary>
    /// The threads for independent jobs of that size: those asked for, or one if the BLAS is best left alone.
    /// </summary>
    internal int? WorkerThreads(int size, int? threads) =>
        ReachesThreadedBlas(size) || (size >= NativeMethods.NKAL_BLAS_THRESHOLD && Blas?.Routines.MayLackLocks == true)
            ? 1
            : threads;

    private static Backend NativeOrManaged()
    {
        try
        {
            return Native;
        }
        catch (BackendUnavailableException error)
        {
            return new Backend(Managed.Kernels) { FallbackReason = error.Message };
        }
    }
}
