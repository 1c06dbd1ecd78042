namespace NativeKalman.IO;

/// <summary>
/// Pairs of a time and a place at which to estimate a field, sorted by time, and how to write the result.
/// </summary>
public sealed class Targets
{
    private readonly Action<TableWriter, Estimates> write;

    internal Targets(Timeline times, Locations places, Action<TableWriter, Estimates> write) =>
        (Times, Places, this.write) = (times, places, write);

    /// <summary>The time of each pair.</summary>
    public Timeline Times { get; }

    /// <summary>The place of each pair.</summary>
    public Locations Places { get; }

    /// <summary>
    /// Every place at every time, the places changing fastest, to be written as time, place, mean and sd.
    /// </summary>
    /// <param name="times">The times.</param>
    /// <param name="places">The places.</param>
    /// <param name="labels">The times as a table spells them; null for plain numbers or ISO dates.</param>
    public static Targets Grid(Timeline times, Locations places, IReadOnlyList<string>? labels = null)
    {
        Targets pairs = Pairs(times, places, (_, _) => { });
        return new Targets(pairs.Times, pairs.Places, (writer, estimates) =>
            writer.WritePoints(estimates, pairs.Times, pairs.Places, pair => labels?[pair / places.Count])
        );
    }

    /// <summary>Writes one estimate for each pair, given in the order of the pairs.</summary>
    public void Write(TableWriter writer, Estimates estimates)
    {
        ArgumentNullException.ThrowIfNull(writer);
        TableWriter.RequireShape(estimates, Times.Count, 1);
        write(writer, estimates);
    }

    /// <summary>Every place at every time, the places changing fastest.</summary>
    internal static Targets Pairs(Timeline times, Locations places, Action<TableWriter, Estimates> write)
    {
        ArgumentNullException.ThrowIfNull(times);
        ArgumentNullException.ThrowIfNull(places);
        if ((long)times.Count * places.Count > TableLimits.Cells)
        {
            throw new ArgumentException(
                $"{times.Count} times at {places.Count} places pass the limit of {TableLimits.Cells} cells."
            );
        }

        IEnumerable<int> pairs = Enumerable.Range(0, times.Count * places.Count);
        Timeline repeated = times.Select(pairs.Select(pair => pair / places.Count));
        return new Targets(repeated, places.Select(pairs.Select(pair => pair % places.Count)), write);
    }
}
