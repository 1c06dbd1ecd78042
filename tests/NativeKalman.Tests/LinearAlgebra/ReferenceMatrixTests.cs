using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman.LinearAlgebra;

namespace NativeKalman.Tests.LinearAlgebra;

/// <summary>The answers of matrix-functions.json, which come from 80-digit arithmetic.</summary>
public sealed class ReferenceMatrixTests
{
    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void Exponential_MatchesTheReference(string name)
    {
        foreach (JsonElement example in Cases("exponential"))
        {
            Compare(
                example,
                example,
                "result",
                MatrixFunctions.Exponential(Read(example, "matrix"), TestBackends.Get(name))
            );
        }
    }

    [Theory]
    [MemberData(nameof(TestBackends.All), MemberType = typeof(TestBackends))]
    public void StationaryCovarianceAndDiscretisation_MatchTheReference(string name)
    {
        Backend backend = TestBackends.Get(name);
        foreach (JsonElement example in Cases("discretization"))
        {
            Matrix<double> drift = -Read(example, "theta"),
                identity = Matrices.Identity(drift.RowCount);
            Compare(example, example, "stationary", MatrixFunctions.SolveContinuousLyapunov(drift, identity, backend));

            JsonElement[] steps = [.. example.GetProperty("steps").EnumerateArray()];
            var table = Matrices.Discretize(
                backend,
                drift,
                identity,
                [.. steps.Select(step => step.GetProperty("gap").GetDouble())]
            );
            for (int g = 0; g < steps.Length; g++)
            {
                Compare(example, steps[g], "transition", table[g].T);
                Compare(example, steps[g], "covariance", table[g].Q);
            }
        }
    }

    private static JsonElement.ArrayEnumerator Cases(string kind) =>
        JsonElement
            .Parse(File.ReadAllText(Paths.Reference("matrix-functions.json")))
            .GetProperty(kind)
            .EnumerateArray();

    private static DenseMatrix Read(JsonElement parent, string field) =>
        DenseMatrix.OfRowArrays(parent.GetProperty(field).Deserialize<double[][]>());

    private static void Compare(JsonElement example, JsonElement parent, string field, Matrix<double> actual)
    {
        Matrix<double> expected = Read(parent, field);
        double error = (expected - actual).L1Norm(),
            allowed = example.GetProperty("tolerance").GetDouble() * expected.L1Norm();
        Assert.True(
            error <= allowed,
            $"The {field} of '{example.GetProperty("name")}' is off by {error:G3}; {allowed:G3} is allowed."
        );
    }
}
