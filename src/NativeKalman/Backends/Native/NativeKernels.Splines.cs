using NativeKalman.Interop;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Backends.Native;

internal sealed unsafe partial class NativeKernels
{
    public void SplineDesign(
        SplinePoints points,
        int dx,
        int dy,
        ReadOnlySpan<double> barycentric,
        ReadOnlySpan<double> slopes,
        Span<double> design
    )
    {
        fixed (int* start = points.Start)
        fixed (
            double* pBarycentric = barycentric,
                pSlopes = slopes,
                pDesign = design
        )
        {
            nkal_spline_points described = Describe(points, start);
            nkal_spline_design(Context, &described, dx, dy, pBarycentric, pSlopes, pDesign);
        }
    }

    public void SplineEvaluate(
        SplinePoints points,
        ReadOnlySpan<double> design,
        int functions,
        ReadOnlySpan<double> coefficients,
        Span<double> values
    )
    {
        fixed (int* start = points.Start)
        fixed (
            double* pDesign = design,
                pCoefficients = coefficients,
                pValues = values
        )
        {
            nkal_spline_points described = Describe(points, start);
            nkal_spline_evaluate(Context, &described, pDesign, functions, pCoefficients, pValues);
        }
    }

    public void SplineProject(
        SplinePoints points,
        ReadOnlySpan<double> design,
        int functions,
        ReadOnlySpan<double> values,
        Span<double> sums
    )
    {
        fixed (int* start = points.Start)
        fixed (
            double* pDesign = design,
                pValues = values,
                pSums = sums
        )
        {
            nkal_spline_points described = Describe(points, start);
            nkal_spline_project(Context, &described, pDesign, functions, pValues, pSums);
        }
    }

    public void SplineGram(
        SplinePoints points,
        ReadOnlySpan<double> design,
        ReadOnlySpan<double> weights,
        Span<double> blocks
    )
    {
        fixed (int* start = points.Start)
        fixed (
            double* pDesign = design,
                pWeights = weights,
                pBlocks = blocks
        )
        {
            nkal_spline_points described = Describe(points, start);
            nkal_spline_gram(Context, &described, pDesign, pWeights, pBlocks);
        }
    }

    public void SplineIntegrals(
        int degree,
        ReadOnlySpan<double> areas,
        ReadOnlySpan<double> slopes,
        Span<double> mass,
        Span<double> plate
    )
    {
        using var work = Scratch.Rent(nkal_spline_integrals_workspace(degree));
        fixed (
            double* pAreas = areas,
                pSlopes = slopes,
                pMass = mass,
                pPlate = plate
        )
        {
            nkal_spline_integrals(degree, areas.Length, pAreas, pSlopes, pMass, pPlate, work.Pointer);
        }
    }

    private static nkal_spline_points Describe(SplinePoints points, int* start) =>
        new()
        {
            degree = points.Degree,
            triangles = points.Triangles,
            start = start,
        };
}
