using System.Globalization;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Tests.Support;

namespace NativeKalman.Benchmarks.Ou;

/// <summary>
/// Whether fits with default options reach the best maxima that other programs found, whatever the seed.
/// </summary>
internal static class OuOptima
{
    public static TimeSeries Proteobacteria =>
        Read("gut/log-ratios.csv", "Desulfovibrio", "Bilophila", "Campylobacter", "Escherichia");

    public static void Run(string[] arguments)
    {
        int seeds = arguments is [var text, ..] ? int.Parse(text, CultureInfo.InvariantCulture) : 10;
        TimeSeries pair = Read("gut/log-ratios.csv", "Desulfovibrio", "Coprococcus"),
            four = Proteobacteria;
        (string Name, TimeSeries Data, int Factors, double Known)[] cases =
        [
            ("Two genera", pair, 1, -574.042),
            ("Two genera", pair, 2, -564.212),
            ("Two genera", pair, 3, -559.026),
            ("Four genera", four, 2, -2055.602),
            ("Four genera", four, 3, -1967.493),
            ("Four genera", four, 4, -1938.027),
            ("Sea surface", Read("sst/anomalies.csv"), 11, -17914.5),
        ];
        var table = new MarkdownTable(
            "Data",
            "Factors",
            "Best known",
            "Worst seed",
            "Best seed",
            "Converged",
            "Starts that reach it",
            "Fastest"
        );
        foreach ((string name, TimeSeries data, int factors, double known) in cases)
        {
            FactorOuFit[] fits =
            [
                .. Enumerable
                    .Range(0, seeds)
                    .Select(seed => FactorOuModel.Fit(data, new() { Factors = factors, Seed = seed })),
            ];
            double reached = fits.SelectMany(fit => fit.Candidates[0].Maxima)
                .Average(value => value > known - 0.05 ? 1 : 0);
            table.Row(
                name,
                factors,
                known.ToString(CultureInfo.InvariantCulture),
                $"{fits.Min(fit => fit.Summary.LogLikelihood):F3}",
                $"{fits.Max(fit => fit.Summary.LogLikelihood):F3}",
                $"{fits.Count(fit => fit.Summary.Converged)} of {seeds}",
                $"{100 * reached:F0}%",
                MarkdownTable.Time(fits.Min(fit => fit.Summary.Elapsed.TotalSeconds))
            );
        }
    }

    private static TimeSeries Read(string name, params string[] columns) =>
        PlainCsv.Load(Repository.SharedData(name)).Series(columns);
}
