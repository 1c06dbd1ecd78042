namespace NativeKalman.StateSpace;

/// <summary>The parameters of a <see cref="ParameterMap"/>, searched as they are.</summary>
internal sealed class MappedCoordinates : ICoordinates
{
    /// <summary>The cube root of the rounding error, which is the best relative step of a central difference.</summary>
    private const double Step = 6e-6;

    private readonly ParameterMap map;

    public MappedCoordinates(ParameterMap map)
    {
        ArgumentNullException.ThrowIfNull(map.Start);
        ArgumentNullException.ThrowIfNull(map.Build);
        this.map = map;
        Start = [.. map.Start];
        Require.Finite(Start, nameof(map.Start));
        Names = [.. map.Names ?? Start.Select((_, i) => $"p{i + 1}")];
        Require.Length(Names.Count, Start.Length, nameof(map.Names));
        Scale = Array.ConvertAll(Start, x => x == 0 ? 1 : Math.Abs(x));
    }

    public IReadOnlyList<string> Names { get; }

    public double[] Start { get; }

    public double[] Scale { get; }

    public bool IsRoot(int coordinate) => false;

    public LinearDefinition Definition(ReadOnlySpan<double> point) =>
        map.Build(point.ToArray())
        ?? throw new ArgumentException("Build returned null; it must return the model's matrices.");

    public double[] Parameters(double[] point) => point;

    public double Evaluate(FitLikelihood likelihood, ReadOnlySpan<double> point, Span<double> gradient)
    {
        LinearDefinition definition = Definition(point);
        LinearModel model = likelihood.Model(definition);
        if (map.PullBack is not null)
        {
            LinearGradient all = likelihood.Gradient(model, _ => true).ToResult(likelihood.Engine.Backend!);
            double[] pulled = map.PullBack(point.ToArray(), all.By) ?? [];
            Require.Length(pulled.Length, point.Length, "The result of PullBack");
            pulled.CopyTo(gradient);
            return all.LogLikelihood;
        }

        var slopes = new List<Slope>();
        for (int i = 0; i < point.Length; i++)
        {
            AddSlopes(definition, point.ToArray(), i, slopes);
        }

        HashSet<Slot> moved = [.. slopes.Select(slope => slope.Slot)];
        SlotGradient by = likelihood.Gradient(model, moved.Contains);
        gradient.Clear();
        foreach (Slope slope in slopes)
        {
            gradient[slope.Parameter] += slope.Value * by[slope.Slot][slope.Entry];
        }

        return by.LogLikelihood;
    }

    private void AddSlopes(LinearDefinition centre, double[] point, int i, List<Slope> slopes)
    {
        double x = point[i],
            step = Step * Math.Max(Math.Abs(x), Scale[i] / 100),
            high = x + step,
            low = x - step;
        point[i] = high;
        LinearDefinition above = Definition(point);
        point[i] = low;
        LinearDefinition below = Definition(point);
        foreach (Slot slot in Slots.All)
        {
            double[] up = above[slot].Entries,
                down = below[slot].Entries;
            if (up.Length != centre[slot].Entries.Length || down.Length != up.Length)
            {
                throw new ArgumentException(
                    $"The shape of {slot.Name()} changes with {Names[i]}; Build must keep every shape."
                );
            }

            for (int k = 0; k < up.Length && up != down; k++)
            {
                if (up[k] != down[k])
                {
                    slopes.Add(new Slope(i, slot, k, (up[k] - down[k]) / (high - low)));
                }
            }
        }
    }

    /// <summary>The derivative of one entry of a matrix by one parameter.</summary>
    private readonly record struct Slope(int Parameter, Slot Slot, int Entry, double Value);
}
