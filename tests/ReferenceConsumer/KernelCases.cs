using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman;
using NativeKalman.LinearAlgebra;
using NativeKalman.Persistence;
using NativeKalman.Splines;
using NativeKalman.StateSpace;

namespace ReferenceConsumer;

/// <summary>The cases of the matrix functions and the spline spaces.</summary>
internal static class KernelCases
{
    private const double SplineTolerance = 1e-6;

    public static void CheckMatrixFunctions(string path, Backend backend, Tally tally)
    {
        JsonNode file = JsonNode.Parse(File.ReadAllText(path))!;
        foreach (JsonNode example in Items(file["exponential"]))
        {
            Compare(example, example["result"], MatrixFunctions.Exponential(Read(example["matrix"]), backend));
        }

        foreach (JsonNode example in Items(file["discretization"]))
        {
            Matrix<double> drift = -Read(example["theta"]);
            int n = drift.RowCount;
            var identity = DenseMatrix.CreateIdentity(n);
            Compare(example, example["stationary"], MatrixFunctions.SolveContinuousLyapunov(drift, identity, backend));

            // From a start without variance, the prediction over a gap has the mean T x and the covariance Q.
            foreach (JsonNode step in Items(example["steps"]))
            {
                var unseen = new TimeSeries([0, (double)step["gap"]!], [double.NaN, double.NaN], 1);
                StateEstimates[] predicted =
                [
                    .. identity
                        .EnumerateColumns()
                        .Select(start => new LinearModel(
                            new()
                            {
                                Drift = drift,
                                Diffusion = identity,
                                Loadings = new DenseMatrix(1, n),
                                NoiseVariance = DenseVector.Create(1, 1),
                                Initial = InitialState.Known(start, new DenseMatrix(n, n)),
                            }
                        ))
                        .Select(model => model.Filter(unseen, backend, StateDetail.Covariances).Predicted),
                ];
                Compare(example, step["transition"], DenseMatrix.OfColumnVectors(predicted.Select(x => x.Mean(1))));
                Compare(example, step["covariance"], predicted[0].Covariance(1));
            }
        }

        // These answers are good in norm.
        void Compare(JsonNode example, JsonNode? answer, Matrix<double> actual)
        {
            double error = (Read(answer) - actual).L1Norm();
            tally.Record(
                error <= (double)example["tolerance"]! * Read(answer).L1Norm(),
                $"{answer!.GetPath()} of '{example["name"]}' is off by {error:G3}"
            );
        }
    }

    public static void CheckSplineSpaces(string path, Backend backend, Tally tally)
    {
        JsonNode file = JsonNode.Parse(File.ReadAllText(path))!;
        foreach (JsonNode expected in Items(file["spaces"]))
        {
            Triangulation mesh = MeshFile.Parse(file["meshes"]![(string)expected["mesh"]!]!.ToJsonString());
            var space = new SplineSpace(mesh, (int)expected["degree"]!, (int)expected["smoothness"]!, backend);
            double[] roughness = space.Roughness.ToArray();
            double[] positive =
            [
                .. roughness.Where(value => value > 0).Take(expected["smallestPositive"]!.AsArray().Count),
            ];
            string name = expected.GetPath();
            tally.Compare($"{name}.dimension", expected["dimension"], [space.Dimension], 0);
            tally.Compare($"{name}.zeroEigenvalues", expected["zeroEigenvalues"], [roughness.Count(x => x == 0)], 0);
            tally.Compare($"{name}.trace", expected["trace"], [roughness.Sum()], SplineTolerance);
            tally.Compare($"{name}.smallestPositive", expected["smallestPositive"], positive, SplineTolerance);
        }
    }

    private static IEnumerable<JsonNode> Items(JsonNode? array) => array!.AsArray().OfType<JsonNode>();

    private static DenseMatrix Read(JsonNode? rows) => DenseMatrix.OfRowArrays(Items(rows).Select(Tally.Numbers));
}
