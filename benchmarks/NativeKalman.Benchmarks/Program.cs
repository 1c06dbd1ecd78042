using NativeKalman.Benchmarks.Changepoints;
using NativeKalman.Benchmarks.Imputation;
using NativeKalman.Benchmarks.Linear;
using NativeKalman.Benchmarks.Ou;
using NativeKalman.Benchmarks.Psmf;
using NativeKalman.Benchmarks.Resonator;
using NativeKalman.Benchmarks.Sfpc;
using NativeKalman.Benchmarks.Speed;
using NativeKalman.Benchmarks.Tables;

Subcommand[] subcommands =
[
    new("machine", "The processor, runtime and libraries that figures are measured on", Machine.Describe),
    new(
        "linear",
        "Everyday linear models beside statsmodels, JAX and R: [ROW...] [PEER... | --no-peers] [--managed]",
        LinearSpeed.Run
    ),
    new("stream", "A row of a stream beside one of a batch, on the rows of linear: [ROW...]", StreamSpeed.Run),
    new("decay", "States that decay to nothing, beside states that do not", DecaySpeed.Run),
    new(
        "filter",
        "The likelihood and smoother of the six standard [CASES], beside statsmodels",
        FilterSpeed.BesideStatsmodels
    ),
    new("backends", "The gradient, AVX2 and the managed backend on the standard [CASES]", FilterSpeed.OnEachBackend),
    new("likelihood", "The first two standard cases under BenchmarkDotNet", LikelihoodBenchmark.Run),
    new("scaling", "Time and memory at ten times the rows and the series", Scaling.Run),
    new("batch", "Ten thousand short series, one in each vector lane", BatchSpeed.Run),
    new("matrices", "The matrix functions at each of the [SIZES], beside SciPy", MatrixSpeed.BesideSciPy),
    new("crossovers", "Our own multiply and factorisations beside those of the BLAS", Crossovers.Run),
    new(
        "large",
        "Dense models of [STATES...], with our own kernels and each BLAS on one and two threads",
        LargeModels.Run
    ),
    new("sweep", "Every state size from 1 to 300, with a plot written to [FILE]", StateSweep.Run),
    new(
        "impute",
        "The errors of the default imputation, beside interpolation and PSMF: [TABLE...]",
        ImputationStudies.Errors
    ),
    new("impute-speed", "Its time as the series double, and on two threads beside one", ImputationStudies.Speed),
    new("tables", "Reading CSV files of 100 MB: [SHAPE...] [NKALMAN...]", TableReading.Run),
    new("ou-gaps", "The factor OU likelihood with every gap different, beside equal gaps", OuGaps.Run),
    new("ou-fit", "A whole factor OU fit of the gut data, beside statsmodels", OuFit.Run),
    new("ou-optima", "Factor OU fits of the real data over [SEEDS] seeds, beside the best known maxima", OuOptima.Run),
    new("ou-threads", "Restarts of a factor OU fit on two threads, beside one", OuThreads.Run),
    new("ou-subjects", "Factor OU on subjects that it did not see: [TABLE COLUMN]", OuSubjects.Run),
    new("ou-long", "The default factor OU fit of 10,000 irregular rows, on one thread", OuSubjects.Long),
    new("ou-study", "The factor OU paper's simulation study: [REPLICATES] [NOISE-VARIANCE]", OuStudy.Run),
    new("resonator-size", "Time and memory at a size of the resonator paper: [sphere|disk]", ResonatorScale.Whole),
    new("resonator-growth", "The time of a resonator step as the steps double: [sphere|disk]", ResonatorScale.Growth),
    new("resonator-step", "A resonator step at that size, beside statsmodels: [sphere|disk]", ResonatorSpeed.Run),
    new("resonator-example", "The resonator paper's one-dimensional example: [REPLICATES]", ResonatorStudies.Example),
    new(
        "resonator-brittany",
        "Temperatures at sites left out of a resonator fit: [FIRST-SITE...]",
        ResonatorStudies.Brittany
    ),
    new("psmf-speed", "A PSMF pass over the two real data sets, beside a NumPy loop", PsmfSpeed.Run),
    new(
        "sfpc-speed",
        "An EM iteration of functional PCA beside NumPy, and the cost of cross-validation",
        SfpcSpeed.Run
    ),
    new("sfpc-study", "The functional PCA paper's simulation study: [REPLICATES] [ROW...]", SfpcStudy.Run),
    new("sfpc-texas", "Functional PCA of Texas temperatures: hidden cells, a forecast, the components", SfpcTexas.Run),
    new("psmf-imputation", "The errors and coverage of PSMF's fills: [TABLE...]", ImputationStudies.PsmfErrors),
    new("psmf-memory", "The peak memory of impute --stream over 30,000 and 300,000 rows: [NKALMAN]", StreamMemory.Run),
    new(
        "psmf-periodic",
        "The PSMF paper's periodic subspace, learned iteratively and recursively",
        PsmfExperiments.Periodic
    ),
    new("psmf-convergence", "The PSMF filter beside the exact one, pass by pass", PsmfExperiments.Convergence),
    new(
        "psmf-weather",
        "Forecasts of Beijing's weather by periodic dynamics and by a random walk",
        PsmfExperiments.Weather
    ),
    new(
        "changepoints",
        "Changes found in annotated and simulated series: [STUDY...] [REPLICATES] [SEED]",
        ChangepointStudy.Run
    ),
];

if (args.Length > 0 && Array.Find(subcommands, subcommand => subcommand.Name == args[0]) is Subcommand chosen)
{
    return OneThread.Run(args, () => chosen.Run(args[1..]));
}

Console.Error.WriteLine("usage: NativeKalman.Benchmarks NAME [ARGUMENTS]");
foreach (Subcommand subcommand in subcommands)
{
    Console.Error.WriteLine($"  {subcommand.Name, -20} {subcommand.Description}");
}

return 2;
