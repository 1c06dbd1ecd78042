using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Optimization;

/// <summary>
/// Speeds up an iteration x → g(x): of the last few images g, it proposes the affine combination whose steps g - x
/// cancel best. The caller must check that a proposal is an improvement.
/// </summary>
internal sealed class AndersonMixing(Backend backend, int memory)
{
    /// <summary>The share added to the diagonal of the Gram matrix, as successive steps become parallel.</summary>
    private const double Ridge = 1e-8;

    private readonly List<(double[] Image, double[] Step)> changes = [];
    private (double[] Image, double[] Step)? last;

    /// <summary>Null until there are two steps to combine.</summary>
    public double[]? Propose(double[] point, double[] image)
    {
        double[] step = Difference(image, point);
        if (last is var (lastImage, lastStep))
        {
            changes.Add((Difference(image, lastImage), Difference(step, lastStep)));
            changes.RemoveRange(0, Math.Max(0, changes.Count - memory));
        }

        last = (image, step);
        int k = changes.Count;
        var gram = DenseMatrix.Create(k, k, (i, j) =>
            Spans.Dot(changes[i].Step, changes[j].Step) * (i == j ? 1 + Ridge : 1)
        );
        if (
            k == 0
            || backend.TrySolve(gram, DenseMatrix.Create(k, 1, (i, _) => Spans.Dot(changes[i].Step, step)))
                is not Matrix<double> weights
        )
        {
            return null;
        }

        double[] proposal = [.. image];
        for (int i = 0; i < k; i++)
        {
            Spans.AddScaled(-weights[i, 0], changes[i].Image, proposal);
        }

        return proposal;
    }

    /// <summary>Forgets all but the last step, after a proposal that failed.</summary>
    public void Restart() => changes.Clear();

    private static double[] Difference(double[] a, double[] b)
    {
        double[] difference = [.. a];
        Spans.AddScaled(-1, b, difference);
        return difference;
    }
}
