using MathNet.Numerics.Statistics;
using NativeKalman.FunctionalPca;
using NativeKalman.Persistence;
using NativeKalman.Splines;
using NativeKalman.Tests.Support;

namespace NativeKalman.Benchmarks.Sfpc;

/// <summary>A century of monthly temperatures at 49 stations in Texas, with 3 components of order 4.</summary>
internal static class SfpcTexas
{
    private static readonly double[] PublishedForecast =
    [
        1.43,
        1.50,
        1.75,
        0.64,
        1.02,
        1.01,
        0.78,
        0.80,
        0.75,
        1.80,
        2.50,
        1.53,
    ];

    private static readonly FunctionalPcaFitOptions Options = new() { Components = 3, Orders = [4] };

    public static void Run()
    {
        var sites = PlainCsv.Load(Repository.SharedData("texas/sites.csv"));
        TimeSeries series = PlainCsv
            .Load(Repository.SharedData("texas/monthly.csv"))
            .Series([.. sites.Rows.Select(row => row[0])]);
        var data = new FieldSeries(series, Locations.Geographic(sites.Numbers("lon", "lat")));
        (string Name, Triangulation Mesh)[] meshes =
        [
            ("given mesh", MeshFile.Load(Repository.SharedData("texas/mesh.json"))),
            (
                "mesh from the boundary",
                MeshFile.LoadBoundary(Repository.SharedData("texas/boundary.geojson")).Triangulate(data.Places)
            ),
        ];
        Hidden(data, meshes);
        Forecast(data, meshes);
    }

    private static void Hidden(FieldSeries data, (string Name, Triangulation Mesh)[] meshes)
    {
        Random random = RandomSource.Create(1);
        double[] truth = data.Series.Values.ToArray(),
            shown = Array.ConvertAll(truth, value => random.NextDouble() < 0.1 ? double.NaN : value);
        int width = data.Places.Count;
        var rest = new FieldSeries(new TimeSeries(data.Series.Timeline, shown, width), data.Places);
        double Error(Func<int, double> guess) =>
            Mean(shown.Select((value, cell) => double.IsNaN(value) ? Math.Abs(guess(cell) - truth[cell]) : double.NaN));

        double[] normals = Normals(rest.Series);
        double[] anomalies =
        [
            .. shown.Select((value, cell) => value - normals[cell % normals.Length]).Chunk(width).Select(Mean),
        ];
        var table = new MarkdownTable(
            "",
            "triangles",
            "error in a hidden tenth",
            "component 2 with latitude, longitude",
            "component 3",
            "time"
        );
        foreach ((string name, Triangulation mesh) in meshes)
        {
            FunctionalPcaFit fit = FunctionalPcaModel.Fit(rest, mesh, Options);
            Estimates smoothed = fit.Model.Smooth(rest);
            table.Row(
                name,
                mesh.TriangleCount,
                Error(cell => smoothed.Means.Span[cell]),
                Direction(fit.Model.Components[1]),
                Direction(fit.Model.Components[2]),
                MarkdownTable.Time(fit.Summary.Elapsed.TotalSeconds)
            );
        }

        table.Row(
            "monthly means plus the month's anomaly",
            "",
            Error(cell => normals[cell % normals.Length] + anomalies[cell / width]),
            "",
            "",
            ""
        );
    }

    private static void Forecast(FieldSeries data, (string Name, Triangulation Mesh)[] meshes)
    {
        (int rows, int width) = (data.Series.RowCount - 12, data.Places.Count);
        var past = new FieldSeries(data.Series.Slice(0, rows), data.Places);
        TimeSeries future = data.Series.Slice(rows, 12);
        int[] cells = [.. Enumerable.Range(0, 12 * width)];
        var times = new Timeline(Array.ConvertAll(cells, cell => future.Timeline.Dates.Span[cell / width]));
        var table = new MarkdownTable([
            "2014",
            .. Enumerable.Range(1, 12).Select(month => $"{new DateTime(2014, month, 1):MMM}"),
            "mean",
        ]);
        void Row(string name, double[] errors) =>
            table.Row([name, .. errors.Append(errors.Average()).Select(error => $"{error:F2}")]);
        double[] Errors(double[] guess) =>
            [.. guess.Zip(future.Values.ToArray(), (a, b) => Math.Abs(a - b)).Chunk(width).Select(Mean)];
        foreach ((string name, Triangulation mesh) in meshes)
        {
            FunctionalPcaModel model = FunctionalPcaModel.Fit(past, mesh, Options).Model;
            Row(
                name,
                Errors(
                    model.Forecast(past, times, data.Places.Select(cells.Select(cell => cell % width))).Means.ToArray()
                )
            );
        }

        Row("paper", PublishedForecast);
        Row("monthly means", Errors(Normals(past.Series)));
    }

    private static double Mean(IEnumerable<double> values) => values.Where(double.IsFinite).Average();

    /// <summary>Each site's mean in each month of the year, as twelve rows.</summary>
    private static double[] Normals(TimeSeries series) =>
        [
            .. series
                .Values.ToArray()
                .Index()
                .GroupBy(cell => cell.Index % (12 * series.SeriesCount), cell => cell.Item)
                .Select(Mean),
        ];

    /// <summary>
    /// A component's correlations with latitude and with longitude over the domain, without their signs.
    /// </summary>
    private static string Direction(Spline component)
    {
        Triangulation mesh = component.Mesh;
        Point2 size = mesh.High - mesh.Low;
        Point2[] grid =
        [
            .. Enumerable
                .Range(0, 10_000)
                .Select(i => mesh.Low + (0.01 * new Point2(size.X * (i % 100), size.Y * (i / 100))))
                .Where(point => mesh.Locate(point.X, point.Y) >= 0),
        ];
        double[] values = component.Evaluate(Point2.Pack(grid, geographic: true));
        double With(Func<Point2, double> coordinate) => Math.Abs(Correlation.Pearson(values, grid.Select(coordinate)));
        return $"{With(point => point.Y):F2}, {With(point => point.X):F2}";
    }
}
