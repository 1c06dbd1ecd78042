using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;
using NativeKalman.OrnsteinUhlenbeck;

namespace NativeKalman.Benchmarks.Ou;

/// <summary>
/// The simulation study of Li, Kenney and Gu: 15 matrices Θ by 6 matrices Z, two factors, 5,000 rows one unit apart.
/// The paper does not give its noise variance, so that is an argument.
/// </summary>
internal static class OuStudy
{
    private const int Rows = 5000;

    /// <summary>Θ = [[first, spin], [-spin, second]].</summary>
    private static readonly (double First, double Second, double Spin)[] Thetas =
    [
        (0.16, 0.1, 0.02),
        (0.8, 0.1, 0.3),
        (2.4, 2, 0.1),
        (2.4, 1, 0.5),
        (0.16, 0.1, 0.04),
        (0.8, 0.1, 0.4),
        (2.4, 2, 0.25),
        (2.4, 1, 0.75),
        (0.16, 0.1, 1),
        (0.8, 0.1, 1.8),
        (2.4, 2, 2),
        (2.4, 1, 2),
        (6, 1.8, 2),
        (6, 1.8, 1.5),
        (6, 1.8, 0.5),
    ];

    private static readonly (string Angle, Matrix<double> Z)[] Loadings =
    [
        ("small", DenseMatrix.OfRowArrays([0.7, 0.8], [0.1, -0.1])),
        ("small", DenseMatrix.OfRowArrays([0.1, 0.2], [0.8, -0.1], [4, 1.5])),
        ("small", DenseMatrix.OfRowArrays([0.1, 0.2], [0.8, -0.1], [4, 1.5], [-0.5, -0.2])),
        ("right", DenseMatrix.OfRowArrays([0.2, 0.5], [0.5, -0.2])),
        ("right", DenseMatrix.OfRowArrays([0.1, 0.2], [0.8, -0.1], [-0.2, -0.3])),
        ("right", DenseMatrix.OfRowArrays([0.1, 0.2], [0.8, -0.1], [-0.2, -0.9], [0.6, -0.2])),
    ];

    public static void Run(string[] arguments)
    {
        int replicates = arguments is [var count, ..] ? int.Parse(count, CultureInfo.InvariantCulture) : 100;
        double noise = arguments is [_, var variance] ? double.Parse(variance, CultureInfo.InvariantCulture) : 0.1;
        string[] columns =
        [
            "Mean log error ratio",
            "Median error ratio",
            "AIC: 1 / 2 / 3 factors (%)",
            "BIC: 1 / 2 / 3 factors (%)",
            "Converged (%)",
        ];
        var scenarios = new MarkdownTable(["Θ", "Series", "Angle", .. columns]);
        List<Outcome> all = [];
        for (int scenario = 0; scenario < Thetas.Length * Loadings.Length; scenario++)
        {
            (int theta, int z) = Math.DivRem(scenario, Loadings.Length);
            all.AddRange(Workers.Map(replicates, null, replicate => Replicate(theta, z, noise, replicate), default));
            scenarios.Row([
                Name(theta),
                Loadings[z].Z.RowCount,
                Loadings[z].Angle,
                .. Cells([.. all.TakeLast(replicates)]),
            ]);
        }

        var gradTheta = new MarkdownTable(["Θ", "Largest modulus", "Eigenvalues", .. columns]);
        foreach (
            IGrouping<int, Outcome> group in all.GroupBy(outcome => outcome.Theta).OrderBy(group => Modulus(group.Key))
        )
        {
            string kind = Truth(group.Key, 0, noise).Modes.Count == 2 ? "real" : "complex";
            gradTheta.Row([Name(group.Key), $"{Modulus(group.Key):F2}", kind, .. Cells([.. group])]);
        }

        var gradLoadings = new MarkdownTable(["Series", "Angle", .. columns]);
        foreach (IGrouping<int, Outcome> group in all.GroupBy(outcome => outcome.Z))
        {
            gradLoadings.Row([Loadings[group.Key].Z.RowCount, Loadings[group.Key].Angle, .. Cells([.. group])]);
        }
    }

    private static FactorOuModel Truth(int theta, int z, double noise)
    {
        (double first, double second, double spin) = Thetas[theta];
        int p = Loadings[z].Z.RowCount;
        return new(
            DenseMatrix.OfRowArrays([first, spin], [-spin, second]),
            Loadings[z].Z,
            new DenseVector(p),
            DenseVector.Create(p, noise)
        );
    }

    private static Outcome Replicate(int theta, int z, double noise, int replicate)
    {
        FactorOuModel truth = Truth(theta, z, noise);
        TimeSeries data = truth.Simulate(
            Timeline.Regular(Rows),
            (((replicate * Thetas.Length) + theta) * Loadings.Length) + z
        );
        IReadOnlyList<FactorOuCandidate> fits = FactorOuModel
            .Fit(
                data,
                new()
                {
                    FactorCounts = [1, 2, 3],
                    Restarts = 1,
                    Threads = 1,
                    StandardErrors = false,
                }
            )
            .Candidates;

        // The sign of the spin is arbitrary, so the estimate is compared with its own transpose too.
        Matrix<double> actual = MatrixFunctions.Exponential(-truth.Theta),
            found = MatrixFunctions.Exponential(-fits[1].Model.Theta);
        return new Outcome(
            theta,
            z,
            Math.Min((found - actual).FrobeniusNorm(), (found.Transpose() - actual).FrobeniusNorm())
                / actual.FrobeniusNorm(),
            fits.MinBy(fit => fit.Summary.Aic)!.Model.FactorCount,
            fits.MinBy(fit => fit.Summary.Bic)!.Model.FactorCount,
            fits[1].Summary.Converged
        );
    }

    private static string Name(int theta) => $"{Thetas[theta].First}, {Thetas[theta].Second}, ±{Thetas[theta].Spin}";

    private static double Modulus(int theta) =>
        Truth(theta, 0, 0).Modes.Max(mode => double.Hypot(mode.Rate, mode.AngularFrequency));

    private static object[] Cells(Outcome[] outcomes)
    {
        string Percent(Func<Outcome, bool> holds) => $"{100.0 * outcomes.Count(holds) / outcomes.Length:F0}";
        string Shares(Func<Outcome, int> chosen) =>
            string.Join(" / ", Enumerable.Range(1, 3).Select(count => Percent(outcome => chosen(outcome) == count)));
        return
        [
            $"{outcomes.Average(outcome => Math.Log(outcome.ErrorRatio)):F2}",
            outcomes.Select(outcome => outcome.ErrorRatio).Order().ElementAt(outcomes.Length / 2),
            Shares(outcome => outcome.ByAic),
            Shares(outcome => outcome.ByBic),
            Percent(outcome => outcome.Converged),
        ];
    }

    private sealed record Outcome(int Theta, int Z, double ErrorRatio, int ByAic, int ByBic, bool Converged);
}
