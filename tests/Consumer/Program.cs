using MathNet.Numerics.LinearAlgebra.Double;
using NativeKalman;
using NativeKalman.OrnsteinUhlenbeck;
using NativeKalman.Persistence;

var truth = new FactorOuModel(
    theta: DenseMatrix.OfRowArrays([
        [0.3],
    ]),
    loadings: DenseMatrix.OfRowArrays([1.0], [-0.5]),
    mean: DenseVector.OfArray([2, 0]),
    noiseVariance: DenseVector.OfArray([0.2, 0.1])
);
TimeSeries data = truth.Simulate(Timeline.Regular(400), seed: 1);
FactorOuFit fit = FactorOuModel.Fit(data, new() { Factors = 1 });

Backend backend = fit.Summary.Backend;
Console.WriteLine($"backend: {backend}");
Console.WriteLine($"fallback: {backend.FallbackReason}");
Console.WriteLine($"blas: {backend.Blas?.Path}");
foreach (string line in File.ReadLines("/proc/self/maps").Where(line => line.Contains("libgfortran")).Take(1))
{
    Console.WriteLine($"fortran: {line[line.IndexOf('/')..]}");
}

// A maximum is no lower than the truth, and the other backend must give the saved model the same value.
FactorOuModel saved = ModelFile.Parse<FactorOuModel>(ModelFile.ToJson(fit.Model));
double reached = fit.Summary.LogLikelihood;
bool sound =
    fit.Summary.Converged
    && reached >= truth.LogLikelihood(data)
    && Math.Abs(saved.LogLikelihood(data, Backend.Managed) - reached) < 1e-8;
Console.WriteLine($"log-likelihood: {reached}");
return sound ? 0 : 1;
