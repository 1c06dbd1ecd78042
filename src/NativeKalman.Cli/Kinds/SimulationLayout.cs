namespace NativeKalman.Cli.Kinds;

/// <summary>
/// The times and places at which a field is simulated, and how to write the draws as a table that fit reads.
/// </summary>
internal sealed class SimulationLayout(Targets pairs, Action<TableWriter, double[]> write)
{
    public Timeline Times => pairs.Times;

    public Locations Places => pairs.Places;

    /// <summary>From --sites, else from --at, else from the sites that the model remembers.</summary>
    public static SimulationLayout From(Invocation call, Func<Timeline> steps, Locations? modelSites)
    {
        Timeline StepsAt(Locations places)
        {
            call.RequireRoom(places.Count);
            return steps();
        }

        if (call.Get(ModelOptions.Sites) is { } path)
        {
            call.Refuse("with --sites", ModelOptions.At);
            Sites sites = call.Inputs.Tables.ReadSites(path);
            Timeline times = StepsAt(sites.Places);
            return new SimulationLayout(Targets.Grid(times, sites.Places), (writer, values) =>
                writer.WriteSeries(new TimeSeries(times, values, sites.Ids.Count) { Names = sites.Ids })
            );
        }

        PointsTable? at = call.Get(ModelOptions.At) is { } points ? call.Inputs.Tables.ReadPoints(points) : null;
        Locations places = at?.Places
            ?? modelSites
            ?? throw new UsageException("this model has no sites of its own; give --at or --sites.");
        Targets pairs =
            at is { HasTimes: true } && !call.Has(ModelOptions.Steps) && !call.Has(ModelOptions.Gap)
                ? at.Targets()
                : Targets.Grid(StepsAt(Distinct(places)), Distinct(places));
        return new SimulationLayout(pairs, (writer, values) => WriteRows(writer, pairs, values));
    }

    public void Write(TableWriter writer, double[] values) => write(writer, values);

    public static Locations Distinct(Locations places) =>
        places.Select(
            Enumerable
                .Range(0, places.Count)
                .DistinctBy(i => (places[i][0], places[i][places.Dimension / 2], places[i][^1]))
        );

    private static void WriteRows(TableWriter writer, Targets pairs, double[] values)
    {
        Locations places = pairs.Places;
        string[] axes = places.IsGeographic ? ["lon", "lat"] : ["x", "y", "z"];
        double[] cells = [.. values.SelectMany((value, i) => (double[])[.. places[i], value])];
        writer.WriteSeries(
            new TimeSeries(pairs.Times, cells, places.Dimension + 1) { Names = [.. axes[..places.Dimension], "value"] }
        );
    }
}
