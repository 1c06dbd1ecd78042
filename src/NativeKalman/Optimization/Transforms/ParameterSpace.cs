namespace NativeKalman.Optimization;

/// <summary>A transform, and the places in a vector of the parameters that it covers.</summary>
internal sealed record ParameterBlock(ParameterTransform Transform, int[] Places)
{
    public double[] Of(ReadOnlySpan<double> vector)
    {
        double[] part = new double[Places.Length];
        for (int k = 0; k < part.Length; k++)
        {
            part[k] = vector[Places[k]];
        }

        return part;
    }

    public void Put(ReadOnlySpan<double> part, Span<double> vector)
    {
        for (int k = 0; k < part.Length; k++)
        {
            vector[Places[k]] = part[k];
        }
    }
}

/// <summary>
/// The map from unconstrained coordinates to a whole vector of parameters. One that is in no block is its own
/// coordinate.
/// </summary>
internal sealed class ParameterSpace
{
    private readonly ParameterBlock?[] owners;

    public ParameterSpace(int count, IEnumerable<ParameterBlock> blocks)
    {
        Blocks = [.. blocks.Where(block => block.Transform is not IdentityTransform)];
        owners = new ParameterBlock?[count];
        foreach (ParameterBlock block in Blocks)
        {
            Array.ForEach(block.Places, i => owners[i] = block);
        }
    }

    public ParameterBlock[] Blocks { get; }

    public ParameterBlock? BlockOf(int i) => owners[i];

    /// <inheritdoc cref="ParameterTransform.IsRoot"/>
    public bool IsRoot(int i) => owners[i] is { } block && block.Transform.IsRoot(Array.IndexOf(block.Places, i));

    /// <inheritdoc cref="ParameterTransform.Boundary"/>
    public double Boundary(int i, double coordinate) =>
        owners[i] is { } block ? block.Transform.Boundary(Array.IndexOf(block.Places, i), coordinate) : double.NaN;

    public double[] ToValues(ReadOnlySpan<double> point)
    {
        double[] values = point.ToArray();
        foreach (ParameterBlock block in Blocks)
        {
            double[] part = new double[block.Places.Length];
            block.Transform.ToValues(block.Of(point), part);
            block.Put(part, values);
        }

        return values;
    }

    /// <summary>The coordinates of the values; NaN throughout a block whose values are outside its range.</summary>
    public double[] ToPoint(ReadOnlySpan<double> values)
    {
        double[] point = values.ToArray();
        foreach (ParameterBlock block in Blocks)
        {
            double[] part = new double[block.Places.Length];
            if (!block.Transform.TryToPoint(block.Of(values), part))
            {
                Array.Fill(part, double.NaN);
            }

            block.Put(part, point);
        }

        return point;
    }

    /// <inheritdoc cref="ParameterTransform.PullBack"/>
    public void PullBack(ReadOnlySpan<double> point, Span<double> gradient)
    {
        foreach (ParameterBlock block in Blocks)
        {
            double[] part = block.Of(gradient);
            block.Transform.PullBack(block.Of(point), part);
            block.Put(part, gradient);
        }
    }

    /// <summary>The typical sizes of the coordinates, from those of the values.</summary>
    public double[] ToScale(ReadOnlySpan<double> sizes)
    {
        double[] scale = sizes.ToArray();
        foreach (ParameterBlock block in Blocks)
        {
            double[] part = block.Of(sizes);
            block.Transform.ToScale(part);
            block.Put(part, scale);
        }

        return scale;
    }
}
