using NativeKalman.Backends;

namespace NativeKalman;

/// <summary>Tries a backend on this machine, without any data of yours.</summary>
public static class SelfTest
{
    private const string Known = "known answer";

    /// <summary>Below the order of every problem, so that each routine of the BLAS is reached.</summary>
    private const int LowCrossover = 8;

    /// <summary>
    /// Runs every kernel on small built-in cases, against known answers and the managed backend. It takes about a
    /// second.
    /// </summary>
    /// <param name="backend">The one to try; <see cref="Backend.Auto"/> if null.</param>
    /// <param name="cancellationToken">Stops it between two checks.</param>
    public static IReadOnlyList<SelfTestCheck> Run(
        Backend? backend = null,
        CancellationToken cancellationToken = default
    )
    {
        backend ??= Backend.Auto;
        List<SelfTestCheck> checks = [];
        foreach (KnownAnswer problem in CoreTrial.Problems)
        {
            Add(problem.Name, Known, () => problem.Error(backend.Kernels));
        }

        foreach (KnownAnswer problem in backend.Blas is null ? [] : MatrixAnswers.Dense)
        {
            IKernels kernels = backend.KernelsWith(BlasCrossovers.All(LowCrossover));
            Add($"{problem.Name} by the BLAS", Known, () => problem.Error(kernels));
        }

        foreach (ModelCase test in ModelCase.All)
        {
            if (test.Known is { } known)
            {
                Add(test.Name, Known, () => KnownAnswer.Difference(test.Run(backend), known));
            }
            else if (backend.Kernels != Backend.Managed.Kernels)
            {
                Add(test.Name, "managed", () => KnownAnswer.Difference(test.Run(backend), test.Run(Backend.Managed)));
            }
        }

        return checks;

        void Add(string name, string reference, Func<double> difference)
        {
            cancellationToken.ThrowIfCancellationRequested();
            try
            {
                checks.Add(new(name, reference, difference()));
            }
            catch (Exception error) when (error is NumericalException or ArgumentException)
            {
                checks.Add(new(name, reference, double.PositiveInfinity));
            }
        }
    }
}
