namespace NativeKalman.Tests.Engine;

/// <summary>
/// Least squares for the diffuse part d of the start, from independent equations r = x'd + N(0, 1). It keeps an
/// orthonormal basis U of the directions seen so far, and in that basis the triangle of a QR factorisation.
/// </summary>
internal sealed class FlatPrior
{
    private const double Rounding = 1e-10;

    private readonly List<double[]> basis = [];
    private readonly List<double[]> triangle = [];
    private readonly List<double> right = [];

    public int Rank => basis.Count;

    /// <summary>The smallest share of an equation that was a new direction.</summary>
    public double SmallestNovelty { get; private set; } = 1;

    /// <summary>
    /// Takes in one equation, of which <paramref name="raw"/> is x before whitening. Returns its recursive residual,
    /// NaN if it is a new direction, and what it adds to log det(R).
    /// </summary>
    public (double Residual, double LogGrowth) Add(double[] raw, double[] x, double r)
    {
        double[] unseen = Unseen(raw);
        bool isNew = IsUndetermined(raw);
        if (isNew)
        {
            double length = Plain.Norm(unseen);
            SmallestNovelty = Math.Min(SmallestNovelty, length / Plain.Norm(raw));
            basis.Add(Array.ConvertAll(unseen, entry => entry / length));
        }

        double[] row = Plain.Make(x.Length, i => i < Rank ? Plain.Dot(basis[i], x) : 0);
        double growth = 0;
        for (int i = 0; i < triangle.Count; i++)
        {
            double[] upper = triangle[i];
            double length = double.Hypot(upper[i], row[i]),
                cos = upper[i] / length,
                sin = row[i] / length;
            growth -= Math.Log(cos);
            (right[i], r) = ((cos * right[i]) + (sin * r), (cos * r) - (sin * right[i]));
            for (int j = i; j < Rank; j++)
            {
                (upper[j], row[j]) = ((cos * upper[j]) + (sin * row[j]), (cos * row[j]) - (sin * upper[j]));
            }
        }

        if (!isNew)
        {
            return (r, growth);
        }

        double sign = Math.Sign(row[Rank - 1]);
        triangle.Add(Array.ConvertAll(row, entry => sign * entry));
        right.Add(sign * r);
        return (double.NaN, growth + Math.Log(sign * row[Rank - 1]));
    }

    /// <summary>Whether the equations so far leave a'd undetermined.</summary>
    public bool IsUndetermined(double[] a) => Plain.Norm(Unseen(a)) > Rounding * Plain.Norm(a);

    /// <summary>w with R'w = U'b. Then b'd has variance w'w, and <see cref="Mean"/> gives its mean.</summary>
    public double[] Whiten(double[] b)
    {
        double[] w = Plain.Make(Rank, i => Plain.Dot(basis[i], b));
        for (int i = 0; i < Rank; i++)
        {
            w[i] /= triangle[i][i];
            Plain.Add(-w[i], triangle[i].AsSpan((i + 1)..Rank), w.AsSpan(i + 1));
        }

        return w;
    }

    public double Mean(double[] whitened) => Plain.Dot(whitened, [.. right]);

    private double[] Unseen(double[] a)
    {
        double[] rest = [.. a];
        foreach (double[] direction in basis.Concat(basis))
        {
            Plain.Add(-Plain.Dot(direction, rest), direction, rest);
        }

        return rest;
    }
}
