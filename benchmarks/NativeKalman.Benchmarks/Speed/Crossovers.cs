using NativeKalman.Backends;

namespace NativeKalman.Benchmarks.Speed;

/// <summary>
/// How many times as long each BLAS takes as our own kernels, on one thread. A crossover is where this falls below 1.
/// </summary>
internal static class Crossovers
{
    private const int LargestDecomposition = 280;

    public static void Run()
    {
        IKernels own = Backend.Create(new() { Blas = "none" }).Kernels;
        var table = new MarkdownTable([
            "BLAS",
            "Order",
            "Our multiply, GFLOP/s",
            .. BlasRoutine.All.Select(routine => routine.Name),
        ]);
        foreach (BlasLibrary library in BlasLibrary.FindAll(out _))
        {
            IKernels blas = Backend.Create(new() { Blas = library.Path, Crossovers = BlasCrossovers.All(1) }).Kernels;
            foreach (int n in new[] { 16, 50, 140, 280, 560, 1120 })
            {
                double[]?[] seconds = [.. BlasRoutine.All.Select(routine => Compare(routine, n, own, blas))];
                table.Row([
                    library.Name,
                    n,
                    4e-9 * n * n * n / seconds[0]![0],
                    .. seconds.Select(pair => pair is null ? "" : MarkdownTable.Ratio(pair[1], pair[0])),
                ]);
            }
        }
    }

    private static double[]? Compare(BlasRoutine routine, int n, IKernels own, IKernels blas)
    {
        bool decomposes = routine.Name is "svd" or "symmetricEigen";
        if (decomposes && n > LargestDecomposition)
        {
            return null;
        }

        BlasRoutine.Operands ours = new(n),
            theirs = new(n);
        double[] seconds = Stopwatches.Best(
            TimeSpan.FromSeconds(0.1),
            () => routine.Run(own, ours),
            () => routine.Run(blas, theirs)
        );
        Agreement.Require($"{routine.Name} at order {n}", Result(theirs), Result(ours), 1e-11);
        return seconds;

        double[] Result(BlasRoutine.Operands x) =>
            decomposes ? x.Values
            : routine == BlasRoutine.Multiply ? x.V
            : x.Overwritten;
    }
}
