using NativeKalman.Backends;
using NativeKalman.Engine;

namespace NativeKalman.Resonators;

/// <summary>
/// Turns smoothed coefficients into fields at some targets while the smoother runs, so that no covariance is kept:
/// the mean is ψ'x and the variance ψ'Vψ. The view holds one field after another, a coefficient for each eigenfunction.
/// </summary>
internal sealed class FieldReader : ISmoothedReader
{
    private const int Batch = 240;
    private const int Band = 64;

    private readonly FieldTargets targets;
    private readonly FieldSteps steps;
    private readonly StateSums view;
    private readonly PassSettings settings;
    private readonly int size;
    private readonly int fields;
    private readonly double[] functions;
    private readonly double[] product;
    private double[] segmentMeans = [];
    private double[] segmentCovariances = [];

    private FieldReader(
        int size,
        FieldSteps steps,
        FieldTargets targets,
        StateSums view,
        bool paired,
        in PassSettings settings
    )
    {
        (this.size, this.steps, this.targets, this.view, this.settings) = (size, steps, targets, view, settings);
        fields = view.Count / size;
        functions = new double[Batch * size];
        product = new double[Batch * size];
        Means = new double[Require.Size((long)targets.Count * fields, "The table of estimates")];
        Variances = new double[Means.Length];
        PairCovariances = new double[paired ? Means.Length / 2 : 0];
    }

    /// <summary>Of each field, target after target.</summary>
    public double[] Means { get; }

    public double[] Variances { get; }

    /// <summary>Of the first field with the second, the third with the fourth and so on, target after target.</summary>
    public double[] PairCovariances { get; }

    /// <summary>
    /// Smooths, and reads the fields of a view. If <paramref name="paired"/>, they are values and their rates.
    /// </summary>
    public static FieldReader Run(
        ResonatorModel model,
        FieldSeries data,
        FieldTargets targets,
        StateSums view,
        bool paired,
        in PassSettings settings
    )
    {
        var steps = new FieldSteps(model.Basis, data, targets.Times, settings.CancellationToken);
        if (!model.IsStationary && steps.Lead > 0 && data.Series.RowCount > 0)
        {
            throw new ArgumentException(
                "The model starts at the first row of the data, since a component is undamped, "
                    + "has a stated start or changes its frequency. It says nothing of earlier times."
            );
        }

        var reader = new FieldReader(model.Basis.Size, steps, targets, view, paired, settings);
        new ResonatorSystem(model, steps, settings.CancellationToken).Reverse(new() { Reader = reader }, settings);
        return reader;
    }

    public Moments Open(int first, int end)
    {
        if (steps.TargetStart[first] == steps.TargetStart[end])
        {
            return default;
        }

        int means = (end - first) * view.Count,
            covariances = Require.Size((long)means * view.Count, "The covariances of a few steps");
        if (segmentMeans.Length < means)
        {
            (segmentMeans, segmentCovariances) = (new double[means], new double[covariances]);
        }

        return new Moments
        {
            View = view,
            Mean = segmentMeans.AsSpan(0, means),
            Covariance = segmentCovariances.AsSpan(0, covariances),
        };
    }

    public void Read(int first, int end)
    {
        int v = view.Count;
        for (int step = first; step < end; step++)
        {
            int last = steps.TargetStart[step + 1] * targets.Width;
            for (int target = steps.TargetStart[step] * targets.Width; target < last; target += Batch)
            {
                settings.CancellationToken.ThrowIfCancellationRequested();
                ReadBatch(
                    target,
                    Math.Min(Batch, last - target),
                    segmentMeans.AsSpan((step - first) * v),
                    segmentCovariances.AsSpan((step - first) * v * v)
                );
            }
        }
    }

    private void ReadBatch(int first, int count, ReadOnlySpan<double> mean, ReadOnlySpan<double> covariance)
    {
        targets.Evaluate(first, count, functions);
        settings.Kernels.Multiply(
            true,
            false,
            fields,
            count,
            size,
            1,
            mean,
            size,
            functions,
            size,
            0,
            Means.AsSpan(first * fields),
            fields
        );
        for (int field = 0; field < fields; field++)
        {
            WriteForms(covariance, field, field, count, Variances.AsSpan((first * fields) + field), fields);
            if (field % 2 == 1 && PairCovariances.Length > 0)
            {
                WriteForms(
                    covariance,
                    field,
                    field - 1,
                    count,
                    PairCovariances.AsSpan(((first * fields) + field) / 2),
                    fields / 2
                );
            }
        }
    }

    /// <summary>ψ'Vψ for each target of the batch, with V the covariance of two fields' coefficients.</summary>
    private void WriteForms(
        ReadOnlySpan<double> covariance,
        int row,
        int column,
        int count,
        Span<double> forms,
        int stride
    )
    {
        ReadOnlySpan<double> block = covariance[(size * (row + (column * view.Count)))..];
        int v = view.Count,
            band = row == column ? Band : size;

        // A symmetric V has the form of its diagonal blocks and twice those to their left.
        for (int top = 0; top < size; top += band)
        {
            int rows = Math.Min(band, size - top);
            Span<double> part = product.AsSpan(top);
            settings.Kernels.Multiply(
                false,
                false,
                rows,
                count,
                rows,
                1,
                block[(top + (top * v))..],
                v,
                functions.AsSpan(top),
                size,
                0,
                part,
                size
            );
            if (top > 0)
            {
                settings.Kernels.Multiply(
                    false,
                    false,
                    rows,
                    count,
                    top,
                    2,
                    block[top..],
                    v,
                    functions,
                    size,
                    1,
                    part,
                    size
                );
            }
        }

        for (int i = 0; i < count; i++)
        {
            double form = Spans.Dot(functions.AsSpan(i * size, size), product.AsSpan(i * size, size));
            forms[i * stride] =
                !double.IsFinite(form) ? throw Undetermined()
                : row == column ? Math.Max(0, form)
                : form;
        }
    }

    private static NumericalException Undetermined() =>
        new(
            "The data do not determine the diffuse start of an undamped component; "
                + "give it a start or some damping, or lower basisSize."
        );
}
