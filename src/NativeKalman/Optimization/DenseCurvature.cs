using NativeKalman.Backends;

namespace NativeKalman.Optimization;

/// <summary>BFGS in product form, H = J J', which rounding cannot make indefinite.</summary>
internal sealed class DenseCurvature : ICurvature
{
    /// <summary>In a flat direction, a column of J is cut to this many times the parameters' sizes.</summary>
    private const double LongestColumn = 30;

    private readonly Ruler ruler;
    private readonly double[] slopes;
    private readonly double[] falls;
    private double[][] columns;
    private bool sized;

    public DenseCurvature(Ruler ruler)
    {
        int n = ruler.Scale.Length;
        this.ruler = ruler;
        slopes = new double[n];
        falls = new double[n];
        columns = new double[n][];
        for (int k = 0; k < n; k++)
        {
            columns[k] = new double[n];
            columns[k][k] = ruler.Scale[k];
        }
    }

    public IReadOnlyList<double[]> Flat { get; private set; } = [];

    public void Direction(ReadOnlySpan<double> gradient, Span<double> direction)
    {
        Vectors.Project(columns, gradient, slopes);
        Vectors.Combine(columns, slopes, direction);
    }

    // With s = J p the step, y the fall and w = J'y: J <- c (J - s w'/s'y) + s p'/sqrt(s'y p'p), for a sizing c.
    public void Update(double step, ReadOnlySpan<double> direction, ReadOnlySpan<double> fall)
    {
        double sy = step * Spans.Dot(direction, fall);
        if (!(sy > 0))
        {
            return;
        }

        Vectors.Project(columns, fall, falls);
        double sizing = sized ? 1 : Math.Sqrt(sy / Spans.Dot(falls, falls));
        double norm = Math.Sqrt(sy * Spans.Dot(slopes, slopes));
        for (int k = 0; k < columns.Length; k++)
        {
            if (sizing != 1)
            {
                Spans.Scale(sizing, columns[k]);
            }

            Spans.AddScaled(step * ((slopes[k] / norm) - (sizing * falls[k] / sy)), direction, columns[k]);
        }

        sized = true;
    }

    // Differences along the columns of J see a well-conditioned matrix: J'BJ = V L V', and J <- J V |L|^(-1/2).
    public double[]? Measure(Objective objective, Probe at)
    {
        int n = columns.Length;
        var spare = new Probe(n);
        double[][] measured = new double[n][];
        for (int k = 0; k < n; k++)
        {
            measured[k] = new double[n];
            if (ruler.TryCurve(objective, at, columns[k], spare, falls))
            {
                Vectors.Project(columns, falls, measured[k]);
            }

            if (!Vectors.AllFinite(measured[k]))
            {
                return null;
            }
        }

        (double[] values, double[][] vectors) = Vectors.Eigen(measured);
        for (int k = 0; k < n; k++)
        {
            Vectors.Combine(columns, vectors[k], measured[k]);
            double longest = LongestColumn / ruler.Length(measured[k], at.Point);
            Spans.Scale(Math.Min(1 / Math.Sqrt(Math.Abs(values[k])), longest), measured[k]);
        }

        // A column is a standard error long, so one that is longer than the parameters themselves is flat.
        Flat = Array.FindAll(measured, column => ruler.Length(column, at.Point) > 1);
        columns = measured;
        sized = true;
        return values[0] < 0 ? columns[0] : null;
    }
}
