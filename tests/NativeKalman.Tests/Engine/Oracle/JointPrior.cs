using NativeKalman.Engine;

namespace NativeKalman.Tests.Engine;

/// <summary>
/// All states of a system before any value is seen: x[t] = mean[t] + A[t] d + N(0, P[t]), with d diffuse.
/// </summary>
/// <remarks>
/// A diffuse state also gets an ordinary variance. A flat prior absorbs it, and with it a value that has no noise still
/// has a variance given d.
/// </remarks>
internal sealed class JointPrior
{
    private readonly KalmanSystem system;
    private readonly double[][][] transitions;

    public JointPrior(KalmanSystem system)
    {
        this.system = system;
        int m = system.States,
            n = system.Steps;
        int[] diffuse = [.. Enumerable.Range(0, m).Where(IsDiffuse)];
        double standIn = system.ProcessCovariances.ToArray().Concat(system.Noise.ToArray()).DefaultIfEmpty().Max();
        transitions = Expand(system.Transitions);
        double[][][] covariances = Expand(system.ProcessCovariances);
        (Means, Diffuse, Covariances) = (new double[n][], new double[n][][], new double[n][][]);
        Means[0] = system.InitialMean.IsEmpty ? new double[m] : system.InitialMean.ToArray();
        Diffuse[0] = Plain.Make(m, diffuse.Length, (i, j) => i == diffuse[j] ? 1 : 0);
        Covariances[0] = Plain.Make(m, m, (i, j) => !IsDiffuse(i) && !IsDiffuse(j)
                ? system.InitialCovariance.Span[i + (j * m)]
            : i != j ? 0
            : standIn > 0 ? standIn
            : 1);
        for (int t = 1; t < n; t++)
        {
            Means[t] = Plain.Times(Transition(t), Means[t - 1]);
            Plain.Add(
                1,
                system.StateIntercepts.IsEmpty ? [] : system.StateIntercepts.Span.Slice(Entry(t) * m, m),
                Means[t]
            );
            Diffuse[t] = Plain.Times(Transition(t), Diffuse[t - 1]);
            Covariances[t] = Plain.TimesTransposed(Plain.Times(Transition(t), Covariances[t - 1]), Transition(t));
            for (int i = 0; i < m; i++)
            {
                Plain.Add(1, covariances[Entry(t)][i], Covariances[t][i]);
            }
        }
    }

    public double[][] Means { get; }

    /// <summary>A[t].</summary>
    public double[][][] Diffuse { get; }

    public double[][][] Covariances { get; }

    /// <summary>The T that leads to a step.</summary>
    public double[][] Transition(int step) => transitions[Entry(step)];

    /// <summary>Cov(x[t], z'x[step]) given d, for each t from <paramref name="first"/> on.</summary>
    public double[][] CovarianceWith(int step, double[] z, int first)
    {
        double[][] result = new double[system.Steps][];
        for (int t = step; t >= first; t--)
        {
            result[t] = Plain.Times(Covariances[t], z);
            z = t > first ? Plain.Times(z, Transition(t)) : z;
        }

        for (int t = step + 1; t < system.Steps; t++)
        {
            result[t] = Plain.Times(Transition(t), result[t - 1]);
        }

        return result;
    }

    private bool IsDiffuse(int state) => !system.Diffuse.IsEmpty && system.Diffuse.Span[state];

    private int Entry(int step) => system.TransitionIndex.IsEmpty ? 0 : system.TransitionIndex.Span[step];

    private double[][][] Expand(ReadOnlyMemory<double> table) => Plain.Make(system.TableSize, entry =>
        {
            int m = system.States,
                b = table.Length / (system.TableSize * m);
            return Plain.Make(m, m, (i, j) => i / b == j / b ? table.Span[(((entry * m) + j) * b) + (i % b)] : 0);
        });
}
