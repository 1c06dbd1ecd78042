using System.Text.Json.Serialization;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.Engine;

namespace NativeKalman.StateSpace;

/// <summary>How much to compute about the states. Each level includes those before it.</summary>
public enum StateDetail
{
    /// <summary>The means alone.</summary>
    Means,

    /// <summary>The variance of each state.</summary>
    Variances,

    /// <summary>The full covariance at each row.</summary>
    Covariances,

    /// <summary>The covariance of each row's state with the one before. Only the smoother gives it.</summary>
    LagCovariances,
}

/// <summary>
/// The distribution of the state at each row. A variance that a diffuse start leaves undetermined is infinite, and the
/// mean and the covariances that go with it say nothing.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class StateEstimates
{
    private readonly double[] means;
    private readonly double[] variances;
    private readonly double[] covariances;
    private readonly double[] lagCovariances;

    internal StateEstimates(int rows, int states, StateDetail detail, Backend backend)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)detail, (uint)StateDetail.LagCovariances, nameof(detail));
        (RowCount, StateCount, Detail, Backend) = (rows, states, detail, backend);
        long square = (long)states * states;
        ResultTable.RequireRoom((double)rows * square * Math.Max(0, detail - StateDetail.Variances));
        covariances = detail >= StateDetail.Covariances ? ResultTable.New(rows, square) : [];
        lagCovariances = detail >= StateDetail.LagCovariances ? ResultTable.New(rows, square) : [];
        variances = detail >= StateDetail.Variances ? ResultTable.New(rows, states) : [];
        means = ResultTable.New(rows, states);
    }

    [JsonConstructor]
    internal StateEstimates(
        int rowCount,
        int stateCount,
        StateDetail detail,
        Backend backend,
        ReadOnlyMemory<double> means,
        ReadOnlyMemory<double> variances,
        ReadOnlyMemory<double> covariances,
        ReadOnlyMemory<double> lagCovariances
    )
    {
        (RowCount, StateCount, Detail, Backend) = (rowCount, stateCount, detail, backend);
        (this.means, this.variances) = (means.ToArray(), variances.ToArray());
        (this.covariances, this.lagCovariances) = (covariances.ToArray(), lagCovariances.ToArray());
    }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The number of states.</summary>
    public int StateCount { get; }

    /// <summary>What was computed.</summary>
    public StateDetail Detail { get; }

    /// <summary>The backend that computed it.</summary>
    public Backend Backend { get; }

    /// <summary>All means, row after row.</summary>
    public ReadOnlyMemory<double> Means => means;

    /// <summary>All variances, row after row; empty if they were not asked for.</summary>
    public ReadOnlyMemory<double> Variances => variances;

    /// <summary>All covariance matrices, row after row; empty if they were not asked for.</summary>
    public ReadOnlyMemory<double> Covariances => covariances;

    [JsonInclude]
    internal ReadOnlyMemory<double> LagCovariances => lagCovariances;

    internal Span<double> LagDestination => lagCovariances;

    /// <summary>The mean of the state at one row.</summary>
    public Vector<double> Mean(int row) => new DenseVector(Row(means, row, StateCount, StateDetail.Means));

    /// <summary>The variance of each state at one row.</summary>
    public Vector<double> Variance(int row) => new DenseVector(Row(variances, row, StateCount, StateDetail.Variances));

    /// <summary>The covariance of the state at one row.</summary>
    public Matrix<double> Covariance(int row) => Square(covariances, row, StateDetail.Covariances);

    /// <summary>Cov(x[row], x[row - 1]); zero for the first row.</summary>
    public Matrix<double> LagCovariance(int row) => Square(lagCovariances, row, StateDetail.LagCovariances);

    /// <summary>The first and last rows, each state as a mean and a standard deviation.</summary>
    public override string ToString() =>
        ToEstimates().On(Timeline.Regular(RowCount), Estimates.StateNames(StateCount)).ToString();

    /// <summary>The means and variances as a table, which shares their memory.</summary>
    internal Estimates ToEstimates() => new(means, variances, StateCount, Backend);

    internal Moments Destination(StateSums view) =>
        new()
        {
            View = view,
            Mean = means,
            Variance = variances,
            Covariance = covariances,
        };

    private DenseMatrix Square(double[] table, int row, StateDetail needed) =>
        new(StateCount, StateCount, Row(table, row, StateCount * StateCount, needed));

    private double[] Row(double[] table, int row, int size, StateDetail needed)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(row);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(row, RowCount);
        return Detail >= needed
            ? table.AsSpan(row * size, size).ToArray()
            : throw new InvalidOperationException($"This was not computed; ask for StateDetail.{needed}.");
    }
}
