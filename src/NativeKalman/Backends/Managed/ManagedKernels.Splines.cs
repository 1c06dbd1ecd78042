using NativeKalman.Backends.Managed.Dense;
using NativeKalman.Backends.Managed.Splines;

namespace NativeKalman.Backends.Managed;

internal sealed unsafe partial class ManagedKernels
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
        int n = points.Count;
        Span<double> row = stackalloc double[points.Size];
        for (int t = 0; t < points.Triangles; t++)
        {
            for (int i = points.Start[t]; i < points.Start[t + 1]; i++)
            {
                Bernstein.Row(
                    points.Degree,
                    dx,
                    dy,
                    [barycentric[i], barycentric[n + i], barycentric[(2 * n) + i]],
                    slopes.Slice(6 * t, 6),
                    row
                );
                for (int k = 0; k < row.Length; k++)
                {
                    design[(k * n) + i] = row[k];
                }
            }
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
        (nint n, int size) = (points.Count, points.Size);
        values[..(functions * points.Count)].Clear();
        fixed (
            double* b = design,
                v = values
        )
        {
            for (int piece = 0; piece < functions * points.Triangles; piece++)
            {
                (int f, int t) = Math.DivRem(piece, points.Triangles);
                (int first, int end) = (points.Start[t], points.Start[t + 1]);
                for (int k = 0; k < size; k++)
                {
                    Vectors.AddScaled(
                        end - first,
                        coefficients[(piece * size) + k],
                        b + (k * n) + first,
                        v + (f * n) + first
                    );
                }
            }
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
        (nint n, int size) = (points.Count, points.Size);
        fixed (
            double* b = design,
                v = values
        )
        {
            for (int piece = 0; piece < functions * points.Triangles; piece++)
            {
                (int f, int t) = Math.DivRem(piece, points.Triangles);
                (int first, int end) = (points.Start[t], points.Start[t + 1]);
                for (int k = 0; k < size; k++)
                {
                    sums[(piece * size) + k] = Vectors.Dot(end - first, b + (k * n) + first, v + (f * n) + first);
                }
            }
        }
    }

    public void SplineGram(
        SplinePoints points,
        ReadOnlySpan<double> design,
        ReadOnlySpan<double> weights,
        Span<double> blocks
    )
    {
        (nint n, int size) = (points.Count, points.Size);
        using var work = Scratch.Rent(n);
        double* weighted = work.Pointer;
        fixed (
            double* b = design,
                w = weights
        )
        {
            for (int t = 0; t < points.Triangles; t++)
            {
                (int first, int count) = (points.Start[t], points.Start[t + 1] - points.Start[t]);
                Span<double> block = blocks.Slice(t * size * size, size * size);
                for (int l = 0; l < size; l++)
                {
                    for (int i = 0; i < count; i++)
                    {
                        weighted[i] = w[first + i] * b[(l * n) + first + i];
                    }

                    for (int k = l; k < size; k++)
                    {
                        block[k + (l * size)] = block[l + (k * size)] = Vectors.Dot(
                            count,
                            b + (k * n) + first,
                            weighted
                        );
                    }
                }
            }
        }
    }

    public void SplineIntegrals(
        int degree,
        ReadOnlySpan<double> areas,
        ReadOnlySpan<double> slopes,
        Span<double> mass,
        Span<double> plate
    ) => Bernstein.Integrals(degree, areas, slopes, mass, plate);
}
