using System.Diagnostics;

namespace NativeKalman.Backends;

/// <summary>Finds the order from which the BLAS stays ahead of the core's own kernels, for each routine.</summary>
internal sealed class CrossoverSearch(
    Backend backend,
    IProgress<WorkProgress>? progress,
    CancellationToken cancellation
)
{
    /// <summary>A smaller gain cannot be told from the noise of timing.</summary>
    private const double LeastGain = 1.05;

    /// <summary>A BLAS that is ahead at this many orders in a row is taken to stay ahead.</summary>
    private const int ConvincingRun = 3;

    private const int FewestRounds = 3;

    private static readonly TimeSpan TimePerOrder = TimeSpan.FromMilliseconds(30);

    // No power of two, whose columns would compete for the same cache lines as few models' do.
    private static readonly int[] Orders = [24, 36, 50, 70, 100, 140, 200, 280, 400, 560, 800, 1120];

    /// <summary>
    /// The least order that starts a run of gains which is convincing or lasts to the last order; else never.
    /// </summary>
    public static int Crossover(Func<int, bool> gainsAt)
    {
        int run = 0,
            tried = 0;
        while (tried < Orders.Length && run < ConvincingRun)
        {
            run = gainsAt(Orders[tried++]) ? run + 1 : 0;
        }

        return run > 0 ? Orders[tried - run] : BlasCrossovers.Never;
    }

    public BlasCrossovers Run()
    {
        IKernels own = backend.KernelsWith(BlasCrossovers.All(BlasCrossovers.Never)),
            blas = backend.KernelsWith(BlasCrossovers.All(1));
        var crossovers = new BlasCrossovers();
        for (int i = 0; i < BlasRoutine.All.Length; i++)
        {
            progress?.Report(new WorkProgress("Timing the BLAS", (double)i / BlasRoutine.All.Length));
            BlasRoutine routine = BlasRoutine.All[i];
            crossovers = routine.With(
                crossovers,
                Crossover(order => Gain(routine, order, own, blas) >= GainNeeded(routine))
            );
        }

        return crossovers;
    }

    /// <summary>
    /// From the crossover of products, a BLAS with t threads has them in place of our independent jobs. A lone call
    /// breaks even at a gain of 1 and many jobs at a gain of t, so at √t neither loses more than √t.
    /// </summary>
    private double GainNeeded(BlasRoutine routine) =>
        routine == BlasRoutine.Multiply ? Math.Max(LeastGain, Math.Sqrt(backend.BlasThreads ?? 1)) : LeastGain;

    /// <summary>The two take turns, so that a change in the machine's load falls on both.</summary>
    private double Gain(BlasRoutine routine, int order, IKernels own, IKernels blas)
    {
        var operands = new BlasRoutine.Operands(order);
        long ours = long.MaxValue,
            theirs = long.MaxValue;
        var all = Stopwatch.StartNew();
        for (int round = 0; round < FewestRounds || all.Elapsed < TimePerOrder; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            ours = Math.Min(ours, Ticks(own));
            theirs = Math.Min(theirs, Ticks(blas));
        }

        return (double)ours / theirs;

        long Ticks(IKernels kernels)
        {
            long start = Stopwatch.GetTimestamp();
            routine.Run(kernels, operands);
            return Stopwatch.GetTimestamp() - start;
        }
    }
}
