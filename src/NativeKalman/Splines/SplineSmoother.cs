using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Splines;

/// <summary>
/// Penalised least squares on a spline space. The data's Gram matrix A and the roughness R are diagonalised together,
/// V'AV = diag(a) and V'(s R)V = I - diag(a), after which each penalty costs one pass over the a.
/// </summary>
internal sealed class SplineSmoother
{
    private readonly SplineSpace space;
    private readonly SplineDesign design;
    private readonly Matrix<double> modes;
    private readonly double[] weights,
        share;
    private readonly double unit;
    private readonly int count,
        flat;

    public SplineSmoother(SplineSpace space, Locations points, bool[] missing, double[] roughness)
    {
        (Backend backend, int n, this.space) = (space.Backend, space.Dimension, space);
        design = new SplineDesign(space.Mesh, space.Degree, points, backend);
        Require.Length(missing.Length, points.Count, "values");
        (count, flat, weights) = (
            missing.Count(isMissing => !isMissing),
            roughness.Count(value => value == 0),
            new double[missing.Length]
        );
        for (int i = 0; i < missing.Length; i++)
        {
            weights[design.Row[i]] = missing[i] ? 0 : 1;
        }

        var gram = new DenseMatrix(n);
        space.Gram(design, weights, gram.Values);
        Vector<double> seen = backend.SymmetricEigen(gram.SubMatrix(0, flat, 0, flat)).Values;
        if (!(seen[0] > 1e-12 * seen[flat - 1]))
        {
            throw new ArgumentException(
                $"The {count} values do not determine the {flat} splines that have no roughness. "
                    + $"Each piece of the mesh needs "
                    + "three points that are not in a line, and with smoothness 0 each vertex needs points near it."
            );
        }

        unit = flat < n ? count / space.Mesh.Area / roughness[(flat + n) / 2] : 1;
        Matrix<double> factor = backend.Cholesky(
            DenseMatrix.Create(n, n, (i, j) => gram[i, j] + (i == j ? unit * roughness[i] : 0))
        );
        (Vector<double> shares, Matrix<double> vectors) = backend.SymmetricEigen(
            backend.SolveTriangular(factor, backend.SolveTriangular(factor, gram).Transpose())
        );
        modes = backend.SolveTriangular(factor, vectors, transpose: true);
        share =
        [
            .. shares.Select(
                (a, i) =>
                    i >= n - flat ? 1
                    : a < 1e-12 ? 0
                    : Math.Min(a, 1 - 1e-15)
            ),
        ];
    }

    public SplineFit Fit(double[] values, double? penalty)
    {
        if (penalty is double given && !(given >= 0 && double.IsFinite(given)))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"penalty is {given}; it must be finite and not negative.")
            );
        }

        if (penalty == 0 && share[0] == 0)
        {
            throw new ArgumentException(
                $"The {count} values do not determine all {space.Dimension} basis functions; give a positive penalty."
            );
        }

        double level = values.Where(double.IsFinite).Sum(value => value / count);
        double[] centred = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            centred[design.Row[i]] = double.IsNaN(values[i]) ? 0 : values[i] - level;
        }

        double squares = Spans.Dot(centred, centred);
        if (!double.IsFinite(squares))
        {
            throw new NumericalException("The squares of the values overflow; scale them down.");
        }

        Vector<double> sums = space.Backend.Product(
            modes,
            new DenseVector(space.Project(design, centred)),
            transposeA: true
        );
        double[] along = [.. sums.Select((sum, i) => share[i] > 0 ? sum : 0)];
        double ratio = penalty is null ? BestRatio(along, squares) : Math.Min(penalty.Value / unit, 1e300);
        double[] theta = space
            .Backend.Product(modes, DenseVector.Create(share.Length, i => along[i] / Divisor(i, ratio)))
            .ToArray();
        double[] coefficients = space.Expand(theta),
            fitted = new double[weights.Length];
        design.Evaluate(coefficients, fitted);
        double errors = fitted.Select((value, i) => weights[i] * Math.Pow(centred[i] - value, 2)).Sum();
        double freedom = share.Select((a, i) => a / Divisor(i, ratio)).Sum();
        return new SplineFit(
            new Spline(space.Mesh, space.Degree, Array.ConvertAll(coefficients, c => c + level)),
            penalty ?? ratio * unit,
            freedom,
            count - freedom > 1e-6 ? errors / (count - freedom) : double.NaN
        );
    }

    private double Divisor(int i, double ratio) => share[i] + (ratio * (1 - share[i]));

    /// <summary>
    /// Twenty points a decade, from interpolation to a plane. Of equally good ones the smoothest wins.
    /// </summary>
    private double BestRatio(double[] along, double squares) =>
        Enumerable
            .Range(-200, 441)
            .Select(k => Math.Pow(10, -k / 20.0))
            .MinBy(ratio => Criterion(ratio, along, squares));

    /// <summary>Minus twice the restricted log-likelihood, with the noise variance profiled out.</summary>
    private double Criterion(double ratio, double[] along, double squares)
    {
        double left = squares,
            logDeterminant = 0;
        for (int i = 0; i < share.Length; i++)
        {
            left -= along[i] * along[i] / Divisor(i, ratio);
            logDeterminant += share[i] < 1 ? Math.Log(Divisor(i, ratio) / ratio) : 0;
        }

        return ((count - flat) * Math.Log(Math.Max(left, (1e-14 * squares) + double.Epsilon))) + logDeterminant;
    }
}
