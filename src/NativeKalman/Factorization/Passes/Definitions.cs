using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Backends;
using static System.FormattableString;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace NativeKalman.Factorization;

/// <summary>Goes between a model's definition and the filter that the kernels take.</summary>
internal static class Definitions
{
    /// <summary>Checks the definition. Errors use the names of the model file.</summary>
    public static PsmfFilter ToFilter(this PsmfDefinition given)
    {
        ArgumentNullException.ThrowIfNull(given.Dictionary, "dictionary");
        ArgumentNullException.ThrowIfNull(given.Dynamics, "dynamics");
        ArgumentNullException.ThrowIfNull(given.StateMean, "state.mean");
        (int d, int r) = (given.Dictionary.RowCount, given.Dictionary.ColumnCount);
        if (d == 0 || r == 0)
        {
            throw new ArgumentException("dictionary is empty; it needs a row for each series and at least one column.");
        }

        PsmfDynamics dynamics = given.Dynamics;
        int m = dynamics.StateCount(r, given.StateMean.Count);
        double[] mean = Require.Vector(given.StateMean, m, "state.mean");
        double[] covariance = Require.Covariance(given.StateCovariance, m, "state.covariance");
        double[] process = given.ProcessCovariance is { } q
            ? Require.Covariance(q, m, "processCovariance")
            : dynamics.Matern?.ProcessCovariance(r) ?? throw new ArgumentException("processCovariance is missing.");
        double[] theta = dynamics.Matern?.Transition(r) ?? dynamics.Parameters.ToArray();
        var filter = new PsmfFilter(d, r, m, dynamics.Motion, theta.Length) { Step = given.Step };
        mean.CopyTo(filter.Mean, 0);
        covariance.CopyTo(filter.Covariance, 0);
        process.CopyTo(filter.ProcessCovariance, 0);
        theta.CopyTo(filter.Parameters, 0);
        Require.Matrix(given.Dictionary, d, r, "dictionary").CopyTo(filter.Dictionary, 0);
        Require
            .Covariance(given.DictionaryCovariance, r, "dictionaryCovariance")
            .CopyTo(filter.DictionaryCovariance, 0);
        Positive(given.NoiseVariance, d, "noiseVariance").CopyTo(filter.Noise, 0);
        Require.Vector(given.Mean ?? new DenseVector(d), d, "mean").CopyTo(filter.Offsets, 0);
        Positive(given.Scale ?? DenseVector.Create(d, 1), d, "scale").CopyTo(filter.Scales, 0);
        Array.ConvertAll(filter.Scales, Math.Log).CopyTo(filter.LogScales, 0);
        filter.DegreesOfFreedom = given.DegreesOfFreedom is { } freedom ? Positive(freedom, "degreesOfFreedom") : 0;
        SetLearning(filter, given);
        return filter;
    }

    public static PsmfDefinition ToDefinition(this PsmfFilter filter, PsmfDynamics dynamics) =>
        new()
        {
            Dictionary = Copy(filter.Series, filter.Dictionary),
            DictionaryCovariance = Copy(filter.Rank, filter.DictionaryCovariance),
            StateMean = DenseVector.OfArray(filter.Mean),
            StateCovariance = Copy(filter.States, filter.Covariance),
            ProcessCovariance = Copy(filter.States, filter.ProcessCovariance),
            NoiseVariance = DenseVector.OfArray(filter.Noise),
            Dynamics = dynamics,
            DegreesOfFreedom = filter.DegreesOfFreedom > 0 ? filter.DegreesOfFreedom : null,
            Mean = Array.TrueForAll(filter.Offsets, offset => offset == 0) ? null : DenseVector.OfArray(filter.Offsets),
            Scale = Array.TrueForAll(filter.Scales, scale => scale == 1) ? null : DenseVector.OfArray(filter.Scales),
            Step = filter.Step,
            LearningRate = filter.LearningRate,
            Moments = filter.Updates > 0 ? [.. filter.Moments] : [],
            Updates = filter.Updates,
        };

    public static double Positive(double value, string name) =>
        value > 0 && double.IsFinite(value)
            ? value
            : throw new ArgumentException(Invariant($"{name} is {value}; it must be positive."));

    private static void SetLearning(PsmfFilter filter, PsmfDefinition given)
    {
        int count = given.Dynamics.Parameters.Length;
        if (given.LearningRate == 0)
        {
            return;
        }

        filter.LearningRate =
            count > 0
                ? Positive(given.LearningRate, "The learning rate")
                : throw new ArgumentException(
                    "There is a learning rate, but these dynamics have no parameters to learn."
                );
        if (given.Moments.Length == 2 * count)
        {
            given.Moments.CopyTo(filter.Moments, 0);
            filter.Updates = given.Updates;
        }
    }

    private static double[] Positive(Vector vector, int length, string name)
    {
        double[] copy = Require.Vector(vector, length, name);
        int i = Array.FindIndex(copy, value => value <= 0);
        return i < 0 ? copy : throw new ArgumentException(Invariant($"{name}[{i}] is {copy[i]}; it must be positive."));
    }

    private static DenseMatrix Copy(int rows, double[] entries) => new(rows, entries.Length / rows, [.. entries]);
}
