using System.Runtime.InteropServices;

namespace NativeKalman.Interop;

/// <summary>The routines of one loaded BLAS, and its maker's own functions for its version and threads.</summary>
internal sealed unsafe class BlasRoutines
{
    private readonly SharedLibrary library;
    private readonly nkal_blas table;
    private readonly delegate* unmanaged[Cdecl]<byte*, int, void> mklVersion;
    private readonly delegate* unmanaged[Cdecl]<nint> openBlasConfiguration;
    private readonly delegate* unmanaged[Cdecl]<int> threads;

    public BlasRoutines(SharedLibrary library)
    {
        this.library = library;
        string missing = "";
        IsAccelerate = library.Find("appleblas_dgeadd") != 0;
        nkal_blas routines = default;
        Bind(&routines.dgemm, "dgemm");
        Bind(&routines.dtrsm, "dtrsm");
        Bind(&routines.dpotrf, "dpotrf");
        Bind(&routines.dgesdd, "dgesdd");
        Bind(&routines.dsyevd, "dsyevd");
        table = routines;
        Problem = missing.Length > 0 ? $"it lacks{missing}; both BLAS and LAPACK are needed" : BlasCheck.Problem(table);

        // MKL's mixed-case names take values; the lower-case ones are for Fortran and take pointers.
        mklVersion = (delegate* unmanaged[Cdecl]<byte*, int, void>)library.Find("MKL_Get_Version_String");
        openBlasConfiguration = (delegate* unmanaged[Cdecl]<nint>)library.Find("openblas_get_config");
        threads = (delegate* unmanaged[Cdecl]<int>)
            library.Find(IsMkl ? "MKL_Get_Max_Threads" : "openblas_get_num_threads");

        void Bind(void* entry, string routine)
        {
            // Accelerate's unmarked routines are those of LAPACK 3.2, which Apple no longer mends.
            string symbol = routine + (IsAccelerate ? "$NEWLAPACK" : "_");
            *(nint*)entry = library.Find(symbol);
            missing += *(nint*)entry == 0 ? " " + symbol : "";
        }
    }

    /// <summary>Why the routines must not be used, or null.</summary>
    public string? Problem { get; }

    public bool IsMkl => mklVersion != null;

    public bool IsOpenBlas => !IsMkl && openBlasConfiguration != null;

    public bool IsAccelerate { get; }

    public string Name =>
        IsMkl ? "mkl"
        : IsOpenBlas ? "openblas"
        : IsAccelerate ? "accelerate"
        : library.Find("flexiblas_get_version") != 0 ? "flexiblas"
        : "other";

    /// <summary>The same for any two names of one library.</summary>
    public nint Identity => (nint)table.dgemm;

    /// <summary>The most threads that a call from this thread would use, if the library says.</summary>
    public int? Threads => threads != null ? threads() : null;

    /// <summary>An OpenBLAS built without threads may have no locks either, and nothing tells whether it has.</summary>
    public bool MayLackLocks
    {
        get
        {
            var threading = (delegate* unmanaged[Cdecl]<int>)library.Find("openblas_get_parallel");
            return threading != null && threading() == 0;
        }
    }

    public string Version()
    {
        if (!IsMkl)
        {
            return IsOpenBlas ? Marshal.PtrToStringUTF8(openBlasConfiguration())!.Trim() : "unknown";
        }

        const int Capacity = 256;
        fixed (byte* text = new byte[Capacity + 1])
        {
            mklVersion(text, Capacity);
            return Marshal.PtrToStringUTF8((nint)text)!.Trim();
        }
    }

    /// <summary>
    /// The table for the core, without its crossovers. Under it MKL uses at most <paramref name="mklThreads"/>.
    /// </summary>
    public nkal_blas Table(int? mklThreads)
    {
        nkal_blas limited = table;
        if (IsMkl && mklThreads is int limit)
        {
            limited.set_local_threads = (delegate* unmanaged[Cdecl]<int, int>)library.Find("MKL_Set_Num_Threads_Local");
            limited.threads = limit;
        }

        return limited;
    }

    public void SetOpenBlasThreads(int count)
    {
        var setThreads = (delegate* unmanaged[Cdecl]<int, void>)library.Find("openblas_set_num_threads");
        if (setThreads != null)
        {
            setThreads(count);
        }
    }
}
