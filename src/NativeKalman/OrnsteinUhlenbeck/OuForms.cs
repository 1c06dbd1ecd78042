using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>The parameters that depend on the basis of the factors.</summary>
internal sealed record OuBasis(Matrix<double> Theta, Matrix<double> Sigma, Matrix<double> Loadings);

/// <summary>All parameters of a model.</summary>
internal sealed record OuParameters(
    OuBasis Basis,
    Vector<double> Mean,
    Vector<double> Noise,
    Vector<double>? SubjectVariance = null,
    OuInputs? Inputs = null
);

/// <summary>Changes of basis, x = V x~, which leave the distribution of the series as it is.</summary>
internal static class OuForms
{
    /// <summary>
    /// Beyond this condition number of the eigenvectors, a block-diagonal form would lose half its digits.
    /// </summary>
    private const double WorstCondition = 1e6;

    /// <summary>Li, Kenney and Gu's Theorem 1: whiten Σ, then diagonalise the symmetric part of Θ.</summary>
    public static OuBasis Canonical(OuBasis basis, Backend backend)
    {
        Matrix<double> root = backend.TryCholesky(basis.Sigma)
            ?? throw new NumericalException("sigma is singular, so the model has no canonical form.");
        (Matrix<double> theta, Matrix<double> loadings) = DiagonalizeSymmetricPart(
            backend.Solve(root, backend.Product(basis.Theta, root)),
            backend.Product(basis.Loadings, root),
            backend
        );
        int m = theta.RowCount;
        double[] signs = [.. Enumerable.Range(0, m).Select(k => LeadingSign(loadings, k))];
        return new OuBasis(
            DenseMatrix.Create(m, m, (i, j) => signs[i] * signs[j] * theta[i, j]),
            DenseMatrix.CreateIdentity(m),
            DenseMatrix.Create(loadings.RowCount, m, (i, k) => (signs[k] * loadings[i, k]) + 0)
        );
    }

    /// <summary>A model in another form, with the inputs' drive there, V⁻¹ A; null if it lacks that form.</summary>
    public static (OuBasis Basis, OuInputs? Inputs)? Change(
        OuBasis basis,
        OuInputs? inputs,
        Func<OuBasis, OuBasis?> form,
        Backend backend
    )
    {
        if (inputs is null)
        {
            return form(basis) is { } plain ? (plain, null) : null;
        }

        // The factors go through the change as m more series, whose loadings come out as V.
        int m = basis.Theta.RowCount,
            p = basis.Loadings.RowCount;
        if (form(basis with { Loadings = basis.Loadings.Stack(DenseMatrix.CreateIdentity(m)) }) is not { } changed)
        {
            return null;
        }

        Matrix<double> drive = backend.Solve(changed.Loadings.SubMatrix(p, m, 0, m), inputs.Drive);
        return (
            changed with
            {
                Loadings = changed.Loadings.SubMatrix(0, p, 0, m),
            },
            new(inputs.Names, drive, inputs.Shift)
        );
    }

    /// <summary>Rotates the factors so that Θ is a decreasing diagonal plus an antisymmetric matrix.</summary>
    public static (Matrix<double> Theta, Matrix<double> Loadings) DiagonalizeSymmetricPart(
        Matrix<double> theta,
        Matrix<double> loadings,
        Backend backend
    )
    {
        int m = theta.RowCount;
        var (negated, rotation) = backend.SymmetricEigen(
            DenseMatrix.Create(m, m, (i, j) => -(theta[i, j] + theta[j, i]) / 2)
        );
        Matrix<double> turned = backend.Product(rotation, backend.Product(theta, rotation), transposeA: true);
        return (
            DenseMatrix.Create(m, m, (i, j) => i == j ? -negated[i] : (turned[i, j] - turned[j, i]) / 2),
            backend.Product(loadings, rotation)
        );
    }

    public static OuMode[] Modes(Matrix<double> theta, Backend backend) =>
        [.. Blocks(backend.Eigenbasis(theta)).Select(block => block.Mode)];

    public static OuBasis? TryBlockDiagonal(OuBasis basis, Backend backend)
    {
        // In the canonical form of a nearly singular Σ, the eigenvectors are ill conditioned by their scale alone.
        basis = Whitened(basis, backend);
        Eigenbasis eigen = backend.Eigenbasis(basis.Theta);
        if (!(eigen.Condition < WorstCondition))
        {
            return null;
        }

        (OuMode Mode, int Column)[] blocks = Blocks(eigen);
        OuBasis modal = InEigenbasis(basis, eigen, blocks, backend);
        int m = basis.Theta.RowCount,
            first = 0;
        var scaling = new DenseMatrix(m, m);
        foreach ((OuMode mode, _) in blocks)
        {
            ScaleBlock(modal, first, mode.FactorCount, scaling);
            first += mode.FactorCount;
        }

        Matrix<double> sigma = Congruent(backend.Inverse(scaling), modal.Sigma, backend);
        sigma.MapIndexedInplace((i, j, entry) => i == j && entry > 0 ? 1 : entry);
        return new OuBasis(modal.Theta, sigma, backend.Product(modal.Loadings, scaling));
    }

    /// <summary>Each mode with the first of its columns in the eigenbasis, fastest first.</summary>
    public static (OuMode Mode, int Column)[] Blocks(Eigenbasis eigen) =>
        [
            .. Enumerable
                .Range(0, eigen.Real.Length)
                .Where(k => eigen.Imaginary[k] >= 0)
                .Select(k => (Mode: new OuMode(eigen.Real[k], Math.Abs(eigen.Imaginary[k])), Column: k))
                .OrderByDescending(block => block.Mode.Rate),
        ];

    /// <summary>The model on the eigenvectors of the listed blocks, in their order.</summary>
    public static OuBasis InEigenbasis(
        OuBasis basis,
        Eigenbasis eigen,
        (OuMode Mode, int Column)[] blocks,
        Backend backend
    )
    {
        int m = basis.Theta.RowCount,
            k = 0;
        int[] order = [.. blocks.SelectMany(block => Enumerable.Range(block.Column, block.Mode.FactorCount))];
        var theta = new DenseMatrix(m, m);
        foreach ((OuMode mode, _) in blocks)
        {
            int last = k + mode.FactorCount - 1;
            (theta[k, last], theta[last, k]) = (mode.AngularFrequency, -mode.AngularFrequency);
            theta[k, k] = theta[last, last] = mode.Rate;
            k = last + 1;
        }

        Matrix<double> sigma = Congruent(eigen.Inverse, basis.Sigma, backend),
            loadings = backend.Product(basis.Loadings, eigen.Vectors);
        return new OuBasis(
            theta,
            DenseMatrix.Create(m, m, (i, j) => sigma[order[i], order[j]]),
            DenseMatrix.Create(loadings.RowCount, m, (i, j) => loadings[i, order[j]])
        );
    }

    /// <summary>
    /// The basis in which the stationary covariance is the identity, or the given one if there is none.
    /// </summary>
    public static OuBasis Whitened(OuBasis basis, Backend backend)
    {
        int m = basis.Theta.RowCount;
        double[] drift = Array.ConvertAll(basis.Theta.ToColumnMajorArray(), entry => -entry);
        double[]? stationary = OuCoordinates.StationaryCovariance(backend, m, drift, basis.Sigma.ToColumnMajorArray());
        if (stationary is null || backend.TryCholesky(new DenseMatrix(m, m, stationary)) is not { } root)
        {
            return basis;
        }

        return new OuBasis(
            backend.Solve(root, backend.Product(basis.Theta, root)),
            Congruent(backend.Inverse(root), basis.Sigma, backend),
            backend.Product(basis.Loadings, root)
        );
    }

    // A scaled rotation commutes with [[a, w], [-w, a]]. The one chosen gives both factors a unit diffusion, with a
    // correlation that is not negative.
    private static void ScaleBlock(OuBasis modal, int k, int size, Matrix<double> scaling)
    {
        Matrix<double> sigma = modal.Sigma;
        int l = k + size - 1;
        double variance = (sigma[k, k] + sigma[l, l]) / 2,
            scale = variance > 0 ? Math.Sqrt(variance) : 1;
        double angle = size == 1 ? 0 : (Math.Atan2(2 * sigma[k, l], sigma[k, k] - sigma[l, l]) / 2) - (Math.PI / 4);
        (double sin, double cos) = Math.SinCos(angle);
        scale *= LeadingSign(modal.Loadings.EnumerateRows().Select(row => (row[k] * cos) + (row[l] * sin)));
        (scaling[l, k], scaling[k, l]) = (scale * sin, -scale * sin);
        scaling[k, k] = scaling[l, l] = scale * cos;
    }

    /// <summary>A S A', exactly symmetric.</summary>
    private static DenseMatrix Congruent(Matrix<double> a, Matrix<double> s, Backend backend)
    {
        Matrix<double> product = backend.Product(backend.Product(a, s), a, transposeB: true);
        return DenseMatrix.Create(a.RowCount, a.RowCount, (i, j) => (product[i, j] + product[j, i]) / 2);
    }

    private static double LeadingSign(Matrix<double> loadings, int factor) => LeadingSign(loadings.Column(factor));

    private static double LeadingSign(IEnumerable<double> column) =>
        column.FirstOrDefault(entry => entry != 0) < 0 ? -1 : 1;
}
