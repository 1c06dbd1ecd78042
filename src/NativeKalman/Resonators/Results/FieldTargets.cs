namespace NativeKalman.Resonators;

/// <summary>The times and places at which a field is wanted, with the eigenfunctions there.</summary>
internal sealed class FieldTargets
{
    private readonly LaplaceBasis basis;
    private readonly Locations points;

    /// <summary>The eigenfunctions at the distinct places, unless there are too many.</summary>
    private readonly double[]? table;

    /// <summary>For each of the places, its row of the table.</summary>
    private readonly int[] rows;

    private FieldTargets(
        LaplaceBasis basis,
        Timeline times,
        Locations places,
        int width,
        CancellationToken cancellationToken
    )
    {
        this.basis = basis;
        points = basis.Domain.Admit(places);
        Times = times;
        Width = width;
        Count = Require.Size((long)times.Count * width, "The table of times and places");
        (rows, List<int> distinct) = points.Distinct();
        if ((long)distinct.Count * basis.Size <= LaplaceBasis.LargestKept)
        {
            table = basis.Tabulate(
                distinct.Count == places.Count ? places : places.Select(distinct),
                cancellationToken
            );
        }
    }

    public Timeline Times { get; }

    /// <summary>The number of targets that each of <see cref="Times"/> has.</summary>
    public int Width { get; }

    public int Count { get; }

    /// <summary>A place for each time.</summary>
    public static FieldTargets Pairs(
        LaplaceBasis basis,
        Timeline times,
        Locations places,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(times);
        ArgumentNullException.ThrowIfNull(places);
        Require.Length(places.Count, times.Count, nameof(places));
        return new(basis, times, places, 1, cancellationToken);
    }

    /// <summary>Every place at every time, the places changing fastest.</summary>
    public static FieldTargets Grid(
        LaplaceBasis basis,
        Timeline times,
        Locations places,
        CancellationToken cancellationToken
    )
    {
        ArgumentNullException.ThrowIfNull(times);
        ArgumentNullException.ThrowIfNull(places);
        return new(basis, times, places, places.Count, cancellationToken);
    }

    /// <summary>One for each value of the data, missing ones included.</summary>
    public static FieldTargets Of(LaplaceBasis basis, FieldSeries data, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(basis, data.Series.Timeline, data.Places, data.Series.SeriesCount, cancellationToken);
    }

    /// <summary>Writes the eigenfunctions at <paramref name="count"/> targets, target after target.</summary>
    public void Evaluate(int first, int count, Span<double> values)
    {
        int size = basis.Size;
        for (int i = 0; i < count; i++)
        {
            int place = (first + i) % rows.Length;
            if (table is null)
            {
                basis.Evaluate(points[place], values.Slice(i * size, size));
            }
            else
            {
                table.AsSpan(rows[place] * size, size).CopyTo(values[(i * size)..]);
            }
        }
    }
}
