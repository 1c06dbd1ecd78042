using NativeKalman.Backends;
using NativeKalman.Optimization;
using NativeKalman.Statistics;

namespace NativeKalman.FunctionalPca;

/// <summary>
/// Chooses the penalties by the error at locations that were left out: first along each axis of a wide grid, and then
/// by a simplex. Points are the penalties' powers of ten, and each fold starts from its fit at the nearest point so
/// far.
/// </summary>
internal sealed class CrossValidation
{
    private const double Lowest = -8,
        Highest = 5,
        Tolerance = 0.02;
    private const int Iterations = 30,
        SimplexPoints = 14;

    /// <summary>
    /// The simplex's first side in powers of ten, and the spread of errors, in noise variances, that ends it.
    /// </summary>
    private const double SimplexSide = 0.6,
        SimplexSpread = 0.2;

    /// <summary>With fewer sites, leaving one out would leave too little of the surface.</summary>
    private const int FewestSites = 10;

    private static readonly double[] GridSteps = [-1.5, 1.5, -3, 3];

    private readonly FitContext context;
    private readonly Prior prior;
    private readonly (Sample Kept, Sample Held)[] folds;
    private readonly List<Trial> trials = [];

    private CrossValidation(FitContext context, Prior prior, Parameters start)
    {
        (this.context, this.prior) = (context, prior);
        int[] fold = Assign(
            context.Sample,
            context.HasSites,
            context.Options.Folds,
            RandomSource.Create(context.Options.Seed)
        );
        folds = context.Map(fold.Max() + 1, k =>
            (context.Sample.Where(v => fold[v] != k), context.Sample.Where(v => fold[v] == k))
        );
        (double a, double b, double c) = prior.Penalties;
        trials.Add(
            new Trial(
                [Math.Log10(a), Math.Log10(b), Math.Log10(c)],
                double.PositiveInfinity,
                [.. folds.Select(_ => start)]
            )
        );
    }

    private Trial Best => trials.MinBy(trial => trial.Squares)!;

    /// <summary>
    /// The best penalties and their mean squared error, from a fit of all the data under the prior's.
    /// </summary>
    public static (Penalties Penalties, double MeanSquare) Choose(FitContext context, Prior prior, Parameters start)
    {
        var search = new CrossValidation(context, prior, start);
        search.Grid();
        search.Simplex(start.Noise);
        return (ToPenalties(search.Best.Point), search.Best.Squares / context.Sample.Count);
    }

    /// <summary>
    /// Whole sites are left out if there are enough. Otherwise each step's places are dealt out afresh.
    /// </summary>
    private static int[] Assign(Sample sample, bool hasSites, int folds, Random random)
    {
        if (!hasSites || sample.Places < FewestSites)
        {
            return Folds.WithinRuns(sample.StepStart, folds, random);
        }

        int[] ofSite = Folds.Deal(sample.Places, folds, random);
        return Array.ConvertAll(sample.Place, place => ofSite[place]);
    }

    private static Penalties ToPenalties(double[] point) =>
        new(double.Exp10(point[0]), double.Exp10(point[1]), double.Exp10(point[2]));

    /// <summary>
    /// The three penalties act on different parts of the model, so the best value of each is a good guess for all.
    /// </summary>
    private void Grid()
    {
        double[] centre = trials[0].Point;
        Evaluate(centre);
        trials.RemoveAt(0);
        foreach (double[] steps in GridSteps.Chunk(2))
        {
            Evaluate([
                .. from axis in Enumerable.Range(0, 3)
                from step in steps
                select centre.Select((x, i) => i == axis ? x + step : x).ToArray(),
            ]);
        }

        Evaluate([
            .. centre.Select(
                (x, axis) =>
                    trials.Where((trial, i) => i == 0 || trial.Point[axis] != x).MinBy(trial => trial.Squares)!.Point[
                        axis
                    ]
            ),
        ]);
    }

    /// <summary>
    /// The simplex ends when its errors differ by a fraction of one value's noise, or when its points are spent.
    /// </summary>
    private void Simplex(double noise)
    {
        (int budget, double origin) = (trials.Count + SimplexPoints, Best.Squares);
        double Error(double[] point)
        {
            double[] inside = [.. point.Select(x => Math.Clamp(x, Lowest, Highest))];
            Trial trial = trials.Find(known => known.Point.SequenceEqual(inside))
                ?? (trials.Count < budget ? Evaluate(inside) : Best);
            return (trial.Squares - origin) / noise;
        }

        NelderMead.Minimize(Error, Best.Point, SimplexSide, SimplexSpread, 4 * SimplexPoints);
    }

    /// <summary>Fits every fold at every point, and returns the last point's trial.</summary>
    private Trial Evaluate(params double[][] points)
    {
        context.Report("cross-validating", trials.Count / (2.0 + (3 * GridSteps.Length) + SimplexPoints));
        (Parameters Fit, double Squares)[] fits = context.Map(points.Length * folds.Length, job =>
        {
            (double[] point, int k) = (points[job / folds.Length], job % folds.Length);
            Parameters start = trials.MinBy(trial => trial.Point.Zip(point, (a, b) => (a - b) * (a - b)).Sum())!.Fits[
                k
            ];
            EmSearch search = context.Search(folds[k].Kept, start);
            Parameters fit = search
                .Run(prior with { Penalties = ToPenalties(point) }, start, Tolerance, context.Limit(Iterations))
                .Parameters;
            var held = new Posterior(folds[k].Held, fit.Count, fit.Order);
            held.Predict(fit, search.Posterior);
            return (fit, Spans.Dot(held.Residuals, held.Residuals));
        });
        trials.AddRange(
            fits.Chunk(folds.Length)
                .Zip(points, (ofPoint, point) =>
                    new Trial(point, ofPoint.Sum(fit => fit.Squares), [.. ofPoint.Select(fit => fit.Fit)])
                )
        );
        return trials[^1];
    }

    private sealed record Trial(double[] Point, double Squares, Parameters[] Fits);
}
