namespace NativeKalman.Backends;

internal partial interface IKernels
{
    /// <summary>
    /// The points x size matrix B of the Bernstein polynomials at each point, differentiated dx times by x and dy times
    /// by y. The barycentric coordinates are points x 3; the slopes are db/dx and then db/dy, six numbers a triangle.
    /// </summary>
    void SplineDesign(
        SplinePoints points,
        int dx,
        int dy,
        ReadOnlySpan<double> barycentric,
        ReadOnlySpan<double> slopes,
        Span<double> design
    );

    /// <summary>values = B c: each of several piecewise polynomials at every point.</summary>
    void SplineEvaluate(
        SplinePoints points,
        ReadOnlySpan<double> design,
        int functions,
        ReadOnlySpan<double> coefficients,
        Span<double> values
    );

    /// <summary>sums = B' v for each of several columns of values.</summary>
    void SplineProject(
        SplinePoints points,
        ReadOnlySpan<double> design,
        int functions,
        ReadOnlySpan<double> values,
        Span<double> sums
    );

    /// <summary>B' diag(weights) B, which is one size x size block a triangle.</summary>
    void SplineGram(
        SplinePoints points,
        ReadOnlySpan<double> design,
        ReadOnlySpan<double> weights,
        Span<double> blocks
    );

    /// <summary>
    /// A block for each triangle of the exact integrals of f g, and of f_xx g_xx + 2 f_xy g_xy + f_yy g_yy.
    /// </summary>
    void SplineIntegrals(
        int degree,
        ReadOnlySpan<double> areas,
        ReadOnlySpan<double> slopes,
        Span<double> mass,
        Span<double> plate
    );
}
