using NativeKalman.Interop;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Backends.Native;

internal sealed unsafe partial class NativeKernels
{
    public KernelStatus PsmfPass(
        PsmfFilter filter,
        ReadOnlySpan<double> values,
        in PsmfOutputs outputs,
        out int failedRow
    )
    {
        bool given = filter.Motion == PsmfMotion.Given;
        double[] parameters = given ? filter.Given : filter.Parameters,
            gradient = given ? filter.GivenGradient : filter.Gradient;
        fixed (
            double* offsets = filter.Offsets,
                scales = filter.Scales,
                logScales = filter.LogScales,
                noise = filter.Noise,
                c = filter.Dictionary,
                v = filter.DictionaryCovariance,
                mean = filter.Mean,
                p = filter.Covariance,
                q = filter.ProcessCovariance,
                theta = parameters,
                gradTheta = gradient,
                moments = filter.Moments,
                y = values,
                predictedMeans = outputs.PredictedMeans,
                predictedVariances = outputs.PredictedVariances,
                means = outputs.Means,
                covariances = outputs.Covariances,
                spreads = outputs.Spreads
        )
        {
            nkal_psmf described = Describe(filter, offsets, scales, c, v) with
            {
                parameter_count = parameters.Length,
                dynamics = (nkal_psmf_dynamics)filter.Motion,
                learning_rate = given ? 0 : filter.LearningRate,
                log_scales = logScales,
                mean = mean,
                covariance = p,
                process_covariance = q,
                noise = noise,
                parameters = theta,
                gradient = gradTheta,
                moments = moments,
                degrees_of_freedom = filter.DegreesOfFreedom,
                log_likelihood = filter.LogLikelihood,
                step = filter.Step,
                updates = filter.Updates,
            };
            var wanted = new nkal_psmf_outputs
            {
                predicted_means = predictedMeans,
                predicted_variances = predictedVariances,
                means = means,
                covariances = covariances,
                spreads = spreads,
            };
            using var work = Scratch.Rent(nkal_psmf_workspace(Context, &described));
            int row = 0,
                rows = values.Length / filter.Series;
            nkal_status status = nkal_psmf_pass(Context, &described, rows, y, &wanted, &row, work.Pointer);
            (filter.DegreesOfFreedom, filter.LogLikelihood) = (described.degrees_of_freedom, described.log_likelihood);
            (filter.Step, filter.Updates, failedRow) = (described.step, described.updates, row);
            return (KernelStatus)status;
        }
    }

    public void PsmfSignal(
        PsmfFilter filter,
        ReadOnlySpan<double> means,
        ReadOnlySpan<double> covariances,
        Span<double> signalMeans,
        Span<double> signalVariances
    )
    {
        fixed (
            double* offsets = filter.Offsets,
                scales = filter.Scales,
                c = filter.Dictionary,
                v = filter.DictionaryCovariance,
                x = means,
                p = covariances,
                signal = signalMeans,
                variances = signalVariances
        )
        {
            nkal_psmf described = Describe(filter, offsets, scales, c, v);
            using var work = Scratch.Rent(nkal_psmf_workspace(Context, &described));
            nkal_psmf_signal(Context, &described, means.Length / filter.States, x, p, signal, variances, work.Pointer);
        }
    }

    private static nkal_psmf Describe(PsmfFilter filter, double* offsets, double* scales, double* c, double* v) =>
        new()
        {
            series = filter.Series,
            rank = filter.Rank,
            states = filter.States,
            offsets = offsets,
            scales = scales,
            dictionary = c,
            dictionary_covariance = v,
        };
}
