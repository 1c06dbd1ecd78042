using System.Numerics;
using NativeKalman.StateSpace;

namespace NativeKalman.Tests.Engine;

/// <summary>
/// The textbook filter and smoother in fixed point with 960 binary places, for one series and a model in which only
/// the loadings vary. Every state starts with the variance 2^400: diffuse to far more digits than a double has.
/// </summary>
internal sealed class LongHand
{
    private const int Places = 960,
        StartBits = 400,
        InfiniteBits = 200;

    private readonly int m;
    private readonly BigInteger[][] transition;
    private readonly List<Row> rows = [];

    public LongHand(LinearModel model, double[] values)
    {
        m = model.StateCount;
        transition = Table(model.Definition.Transition);
        BigInteger[][] q = Table(model.Definition.ProcessCovariance);
        BigInteger[][] p = Square((i, j) => i == j ? BigInteger.One << (Places + StartBits) : 0);
        BigInteger noise = model.Definition.NoiseVariance.IsEmpty ? 0 : Fixed(model.Definition.NoiseVariance[0]);
        var a = new BigInteger[m];
        foreach (double y in values)
        {
            BigInteger[] z = Table(model.Definition.Loadings, rows.Count)[0],
                pz = Times(p, z);
            BigInteger mean = Dot(z, a),
                variance = Dot(z, pz) + noise;
            BigInteger error = double.IsNaN(y) ? 0 : Fixed(y) - mean;
            BigInteger[] gain = Vector(i => double.IsNaN(y) ? 0 : Over(pz[i], variance));
            a = Vector(i => a[i] + Times(gain[i], error));
            p = Square((i, j) => p[i][j] - Times(gain[i], pz[j]));
            rows.Add(new Row(!double.IsNaN(y), mean, variance, error, z, gain, a, p));
            a = Times(transition, a);
            p = Sandwich(transition, p);
            p = Square((i, j) => p[i][j] + q[i][j]);
        }
    }

    public double[] Predictions => [.. rows.Select(row => Rounded(row.Mean))];

    public double[] PredictionVariances => [.. rows.Select(row => Variance(row.Variance))];

    public double[] FilteredMeans => [.. rows.SelectMany(row => row.A.Select(Rounded))];

    public double[] FilteredVariances => [.. rows.SelectMany(row => row.P.Select((line, i) => Variance(line[i])))];

    public double[] Residuals => [.. rows.Select(row => row.Seen && !row.IsDiffuse ? row.Residual : double.NaN)];

    public double[] Terms => [.. rows.Select(row => row.Seen ? row.Term : 0)];

    public double LogLikelihood => Terms.Sum();

    /// <summary>The first row's state given all rows, by Durbin and Koopman's r and N.</summary>
    public (double[] Means, double[] Variances) SmoothFirst()
    {
        BigInteger[][] back = Square((i, j) => transition[j][i]),
            n = Square((_, _) => 0);
        var r = new BigInteger[m];
        foreach (Row row in rows[1..].AsEnumerable().Reverse())
        {
            BigInteger[] z = row.Z,
                nk = Times(n, row.Gain);
            BigInteger u = Over(row.Error, row.Variance) - Dot(row.Gain, r);
            BigInteger d = (row.Seen ? Over(Fixed(1), row.Variance) : 0) + Dot(row.Gain, nk);
            BigInteger[] g = Vector(i => nk[i] - (Times(z[i], d) / 2));
            r = Times(back, Vector(i => r[i] + Times(z[i], u)));
            n = Sandwich(back, Square((i, j) => n[i][j] - Times(z[i], g[j]) - Times(z[j], g[i])));
        }

        (BigInteger[] a, BigInteger[][] p) = (rows[0].A, rows[0].P);
        return (
            Plain.Make(m, i => Rounded(a[i] + Dot(p[i], r))),
            Plain.Make(m, i => Variance(p[i][i] - Dot(p[i], Times(n, p[i]))))
        );
    }

    private static BigInteger Fixed(double x) => new BigInteger(Math.ScaleB(x, 300)) << (Places - 300);

    private static double Rounded(BigInteger x) => Math.ScaleB((double)(x >> (Places - 300)), -300);

    private static double Variance(BigInteger x) =>
        x.GetBitLength() > Places + InfiniteBits ? double.PositiveInfinity : Rounded(x);

    private static BigInteger Times(BigInteger x, BigInteger y) => (x * y) >> Places;

    private static BigInteger Over(BigInteger x, BigInteger y) => (x << Places) / y;

    private static BigInteger Dot(BigInteger[] x, BigInteger[] y)
    {
        BigInteger sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum = x[i].IsZero ? sum : sum + (x[i] * y[i]);
        }

        return sum >> Places;
    }

    private static BigInteger[] Times(BigInteger[][] a, BigInteger[] x) => Array.ConvertAll(a, line => Dot(line, x));

    private static BigInteger[][] Table(ModelMatrix matrix, int step = 0) =>
        Array.ConvertAll(matrix.ToMatrix(step).ToRowArrays(), line => Array.ConvertAll(line, Fixed));

    /// <summary>A P A' for a symmetric P.</summary>
    private static BigInteger[][] Sandwich(BigInteger[][] a, BigInteger[][] p) =>
        Array.ConvertAll(a, left => Times(a, Array.ConvertAll(p, column => Dot(left, column))));

    private BigInteger[] Vector(Func<int, BigInteger> entry) => Plain.Make(m, entry);

    private BigInteger[][] Square(Func<int, int, BigInteger> entry) => Plain.Make(m, i => Vector(j => entry(i, j)));

    private sealed record Row(
        bool Seen,
        BigInteger Mean,
        BigInteger Variance,
        BigInteger Error,
        BigInteger[] Z,
        BigInteger[] Gain,
        BigInteger[] A,
        BigInteger[][] P
    )
    {
        public bool IsDiffuse => double.IsInfinity(LongHand.Variance(Variance));

        public double Residual => Rounded(Error) / Math.Sqrt(Rounded(Variance));

        /// <summary>That of a diffuse value leaves out the start's variance.</summary>
        public double Term =>
            -0.5 * (Math.Log(Math.Tau * Rounded(Variance >> (IsDiffuse ? StartBits : 0))) + (Residual * Residual));
    }
}
