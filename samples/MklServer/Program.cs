// Scores one model by each route to MKL that this machine has, beside the managed backend.
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Providers.LinearAlgebra;
using NativeKalman;
using NativeKalman.OrnsteinUhlenbeck;

List<Backend> backends = [Backend.Managed, Backend.Auto];

// First route: the C core, with MKL's own libmkl_rt for its large matrices.
try
{
    backends.Add(Backend.Create(new() { Blas = "mkl", MklThreads = 2 }));
}
catch (BackendUnavailableException error)
{
    Console.WriteLine($"No native backend with MKL: {error.Message}");
}

// Second route: the managed backend, with Math.NET's MKL provider for its large matrices. On Linux the
// provider needs libMathNetNumericsMKL.so of revision 15 or later, which you build from Math.NET's source, and that
// wrapper's OpenMP library on LD_LIBRARY_PATH. It binds to the MKL that the first route loaded, which must therefore
// include libmkl_vml_def.
if (Control.TryUseNativeMKL())
{
    backends.Add(Backend.FromMathNet(LinearAlgebraControl.Provider));
}
else
{
    Console.WriteLine(
        "No MKL provider for Math.NET. It needs -p:WithMathNetMkl=true and libMathNetNumericsMKL of revision 15 or "
            + "later, with its OpenMP library on the loader's path; see docs/blas.md."
    );
}

const int Factors = 130,
    Series = 140;
var model = new FactorOuModel(
    theta: DenseMatrix.Create(Factors, Factors, (i, j) => i == j ? 1 : 0.05 * Math.Sin(i * j + i)),
    loadings: DenseMatrix.Create(Series, Factors, (i, j) => Math.Cos(i * j + j)),
    mean: DenseVector.Create(Series, 0),
    noiseVariance: DenseVector.Create(Series, 0.5)
);
TimeSeries data = model.Simulate(Timeline.Regular(20), seed: 1);
foreach (Backend backend in backends)
{
    Console.WriteLine($"{model.LogLikelihood(data, backend):F6} on {backend}");
}
