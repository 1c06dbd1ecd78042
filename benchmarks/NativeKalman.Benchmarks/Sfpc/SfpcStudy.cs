using System.Globalization;
using MathNet.Numerics.Statistics;
using NativeKalman.FunctionalPca;
using NativeKalman.Persistence;
using NativeKalman.Splines;
using NativeKalman.Tests.FunctionalPca;

namespace NativeKalman.Benchmarks.Sfpc;

/// <summary>The simulation study of Shen et al., beside the sFPC rows of their Table 1.</summary>
internal static class SfpcStudy
{
    private static readonly string[] Setups = ["i", "ii", "iii", "iv"];

    private static readonly (int Setup, double Variance, double Angle, double Mean, double Surface)[] Published =
    [
        (1, 1, 4.6283, 0.1001, 0.1388),
        (1, 0.1, 4.6259, 0.0324, 0.0436),
        (2, 1, 9.6592, 0.0376, 0.1384),
        (2, 0.1, 9.7135, 0.0126, 0.0439),
        (3, 1, 6.9663, 0.1052, 0.1418),
        (3, 0.1, 4.5682, 0.0414, 0.0430),
        (4, 1, 13.593, 0.0316, 0.1430),
        (4, 0.1, 8.9945, 0.0110, 0.0434),
    ];

    public static Triangulation Mesh { get; } = MeshFile.Load(Repository.File("tests/reference/frame-mesh.json"));

    /// <summary>As in the paper, the sizes are the true ones and the penalties are cross-validated.</summary>
    public static FunctionalPcaFitOptions Options { get; } =
        new()
        {
            Components = 2,
            Orders = [2],
            Period = 12,
            Threads = 1,
        };

    public static void Run(string[] arguments)
    {
        int replicates = arguments.Length > 0 ? int.Parse(arguments[0], CultureInfo.InvariantCulture) : 20;
        bool IsAsked<T>((int Index, T) row) => arguments.Length < 2 || arguments.Skip(1).Contains($"{row.Index + 1}");
        Console.WriteLine($"Means over {replicates} replicates, with standard errors.");
        var table = new MarkdownTable(
            "setup",
            "σ²",
            "angle",
            "paper",
            "surface's error",
            "paper",
            "mean's error",
            "paper",
            "converged"
        );
        foreach (
            (int setting, (int setup, double variance, double angle, double mean, double surface)) in Published
                .Index()
                .Where(IsAsked)
        )
        {
            (double Angle, (double Mean, double Surface) Errors, bool Converged)[] results =
            [
                .. Enumerable
                    .Range(1000 * setting, replicates)
                    .Select(seed =>
                    {
                        var simulation = new PaperSimulation(setup, variance, seed);
                        FunctionalPcaFit fit = FunctionalPcaModel.Fit(
                            simulation.Data,
                            Mesh,
                            Options with
                            {
                                Seed = seed,
                            }
                        );
                        return (
                            PaperSimulation.PrincipalAngle(fit.Model),
                            simulation.Errors(fit.Model),
                            fit.Summary.Converged
                        );
                    }),
            ];
            table.Row(
                Setups[setup - 1],
                variance,
                Cell(results.Select(result => result.Angle), "F2"),
                $"{angle:F2}",
                Cell(results.Select(result => result.Errors.Surface), "F4"),
                $"{surface:F4}",
                Cell(results.Select(result => result.Errors.Mean), "F3"),
                $"{mean:F3}",
                results.Count(result => result.Converged)
            );
        }
    }

    private static string Cell(IEnumerable<double> values, string format)
    {
        double error = values.StandardDeviation() / Math.Sqrt(values.Count());
        return $"{values.Mean().ToString(format, CultureInfo.InvariantCulture)} "
            + $"({error.ToString(format, CultureInfo.InvariantCulture)})";
    }
}
