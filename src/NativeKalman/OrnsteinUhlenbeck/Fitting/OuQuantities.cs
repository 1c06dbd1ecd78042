using MathNet.Numerics.LinearAlgebra;
using NativeKalman.Backends;

namespace NativeKalman.OrnsteinUhlenbeck;

/// <summary>All that is reported of one model, as the functions whose standard errors the delta method finds.</summary>
internal sealed class OuQuantities(OuParameters model, Backend backend)
{
    public OuMode[] Modes { get; } = OuForms.Modes(model.Basis.Theta, backend);

    public Vector<double> Mean => model.Mean;

    public Vector<double> Noise => model.Noise;

    public Vector<double>? SubjectVariance => model.SubjectVariance;

    public Matrix<double>? Shifts => model.Inputs?.Shift;

    public Matrix<double>? LongRunEffects => model.Inputs?.LongRun(model.Basis.Loadings);

    public OuBasis Canonical { get; } = OuForms.Canonical(model.Basis, backend);

    public OuBasis? Blocks { get; } = OuForms.TryBlockDiagonal(model.Basis, backend);

    /// <summary>All of it in one list, with the signs of a nearby model; NaN where the two differ in kind.</summary>
    public double[] ListLike(OuQuantities near)
    {
        bool alike = Modes.Select(mode => mode.FactorCount).SequenceEqual(near.Modes.Select(mode => mode.FactorCount));
        OuMode[] modes = alike ? Modes : Array.ConvertAll(near.Modes, _ => new OuMode(double.NaN, double.NaN));
        double[] signs = Signs(Canonical, near.Canonical);
        IEnumerable<double> blocks =
            near.Blocks is null ? []
            : alike && Blocks is not null ? Signed(Blocks.Loadings, null, Signs(Blocks, near.Blocks))
            : near.Blocks.Loadings.Enumerate().Select(_ => double.NaN);
        return
        [
            .. modes.Select(mode => mode.Rate),
            .. modes.Select(mode => mode.AngularFrequency),
            .. Mean,
            .. Noise,
            .. Signed(Canonical.Theta, signs, signs),
            .. Signed(Canonical.Loadings, null, signs),
            .. blocks,
            .. SubjectVariance?.ToArray() ?? [],
            .. Shifts?.ToRowMajorArray() ?? [],
            .. LongRunEffects?.ToRowMajorArray() ?? [],
        ];
    }

    private static double[] Signs(OuBasis basis, OuBasis near) =>
        [
            .. basis
                .Loadings.ToColumnArrays()
                .Zip(near.Loadings.ToColumnArrays(), (x, y) => Spans.Dot(x, y) < 0 ? -1.0 : 1),
        ];

    private static IEnumerable<double> Signed(Matrix<double> matrix, double[]? rows, double[] columns) =>
        matrix.ToRowArrays().SelectMany((row, i) => row.Select((entry, j) => (rows?[i] ?? 1) * columns[j] * entry));
}
