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
    private static readonly Lazy<InstructionSet[]> LazyInstructionSets = new(FindInstructionSets);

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

    /// <summary>The builds of the core that run on this processor, best last; none if the core does not load.</summary>
    public static IReadOnlyList<InstructionSet> InstructionSets => LazyInstructionSets.Value.AsReadOnly();

    /// <summary>"native" or "managed".</summary>
    public string Name => Kernels is NativeKernels ? "native" : "managed";

    /// <summary>The build of the native kernels; null on a managed backend.</summary>
    public InstructionSet? InstructionSet { get; private init; }

    /// <summary>The library that does the native backend's large matrices; null if the core does them itself.</summary>
    public BlasLibrary? Blas { get; private init; }

    /// <summary>The orders from which work goes to <see cref="Blas"/>; null without one.</summary>
    public BlasCrossovers? Crossovers { get; private init; }

    /// <summary>Why <see cref="Auto"/> is not native; null if it is, and on every other backend.</summary>
    public string? FallbackReason { get; private init; }

    internal IKernels Kernels { get; }

    /// <summary>The threads that the BLAS has in this backend's calls; null if it does not say.</summary>
    internal int? BlasThreads => MklThreads ?? Blas?.Threads;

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

        InstructionSet instructionSet = options.InstructionSet ?? InstructionSets[^1];
        if (!InstructionSets.Contains(instructionSet))
        {
            throw new BackendUnavailableException(
                $"This processor lacks {instructionSet}; the widest it has is {InstructionSets[^1]}."
            );
        }

        if (CoreTrial.Problem(instructionSet) is string fault)
        {
            throw new BackendUnavailableException(fault);
        }

        BlasLibrary? blas = BlasLibrary.Choose(options.Blas);
        BlasCrossovers? crossovers = blas is null ? null : options.Crossovers ?? BlasTuning.Configured(blas);
        nkal_blas? table = crossovers?.ApplyTo(blas!.Routines.Table(options.MklThreads));
        return new Backend(new NativeKernels((nkal_isa)instructionSet, table))
        {
            Crossovers = crossovers,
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

    /// <summary>The kernels of a backend that has a BLAS, with other crossovers.</summary>
    internal IKernels KernelsWith(BlasCrossovers crossovers) =>
        new NativeKernels((nkal_isa)InstructionSet!, crossovers.ApplyTo(Blas!.Routines.Table(MklThreads)));

    /// <summary>
    /// The threads for independent jobs that multiply matrices of order <paramref name="size"/>: those asked for, or
    /// one where a library with threads of its own does those products. One that does not say is taken to have them.
    /// </summary>
    internal int? WorkerThreads(int size, int? threads)
    {
        bool oneAtATime = Crossovers is null
            ? ForeignProvider is not null && size >= ManagedKernels.ProviderFrom
            : (size >= Crossovers.Multiply && BlasThreads != 1)
                || (size >= Crossovers.Least && Blas!.Routines.MayLackLocks);
        return oneAtATime ? 1 : threads;
    }

    private static InstructionSet[] FindInstructionSets() =>
        CoreLibrary.Problem is null
            ? Array.FindAll(Enum.GetValues<InstructionSet>(), set => NativeMethods.nkal_has_isa((nkal_isa)set) != 0)
            : [];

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
