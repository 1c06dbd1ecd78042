using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NativeKalman.Interop;

namespace NativeKalman.Backends.Native;

/// <summary>The kernels of the C core: spans in, one call, a status out.</summary>
internal sealed unsafe partial class NativeKernels : IKernels
{
    // Contexts are never freed, since a call may outlive the last reference to its backend. Equal ones are shared.
    private static readonly Dictionary<string, nint> Contexts = [];

    public NativeKernels(nkal_isa isa, nkal_blas? blas)
    {
        nkal_blas table = blas.GetValueOrDefault();
        string key = Convert.ToHexString(MemoryMarshal.AsBytes(new ReadOnlySpan<nkal_blas>(in table))) + isa;
        lock (Contexts)
        {
            if (!Contexts.TryGetValue(key, out nint context))
            {
                context = (nint)Keep(new nkal_context { isa = isa, blas = blas is null ? null : Keep(table) });
                Contexts.Add(key, context);
            }

            Context = (nkal_context*)context;
        }
    }

    /// <summary>The first argument of every kernel.</summary>
    private nkal_context* Context { get; }

    private static T* Keep<T>(T value)
        where T : unmanaged
    {
        var copy = (T*)RuntimeHelpers.AllocateTypeAssociatedMemory(typeof(NativeKernels), sizeof(T));
        *copy = value;
        return copy;
    }
}
