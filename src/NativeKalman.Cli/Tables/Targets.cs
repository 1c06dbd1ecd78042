namespace NativeKalman.Cli.Tables;

/// <summary>
/// Pairs of a time and a place at which to estimate a field, sorted by time, and how to write the result.
/// </summary>
internal sealed class Targets(Timeline times, Locations places, Action<TextWriter, Estimates> write)
{
    public Timeline Times => times;

    public Locations Places => places;

    /// <summary>Every place at every time, the places changing fastest.</summary>
    public static Targets Grid(Timeline times, Locations places, Action<TextWriter, Estimates> write)
    {
        if ((long)times.Count * places.Count > TableLimits.Cells)
        {
            throw new InvalidDataException(
                $"{times.Count} times at {places.Count} places pass the limit of {TableLimits.Cells} cells."
            );
        }

        IEnumerable<int> pairs = Enumerable.Range(0, times.Count * places.Count);
        Timeline repeated = times.Dates.IsEmpty
            ? new Timeline(pairs.Select(pair => times.Times.Span[pair / places.Count]).ToArray())
            : new Timeline(pairs.Select(pair => times.Dates.Span[pair / places.Count]).ToArray());
        return new Targets(repeated, places.Select(pairs.Select(pair => pair % places.Count)), write);
    }

    /// <summary>Every place at every time, to be written as time, coordinates, mean and sd.</summary>
    public static Targets Grid(FutureTimes times, Locations places) =>
        Grid(times.Timeline, places, (writer, estimates) =>
        {
            var csv = new CsvWriter(writer);
            string[] axes = places.IsGeographic ? ["lon", "lat"] : ["x", "y", "z"];
            csv.Header(["time", .. axes[..places.Dimension], "mean", "sd"]);
            for (int pair = 0; pair < estimates.RowCount; pair++)
            {
                csv.Text(times.Labels[pair / places.Count]);
                foreach (double coordinate in places[pair % places.Count])
                {
                    csv.Number(coordinate);
                }

                TableWriter.WriteEstimate(csv, estimates, pair);
                csv.EndRow();
            }
        });

    /// <summary>Writes one estimate for each pair, given in the order of the pairs.</summary>
    public void Write(TextWriter writer, Estimates estimates)
    {
        TableWriter.RequireShape(estimates, times.Count, 1);
        write(writer, estimates);
    }
}
