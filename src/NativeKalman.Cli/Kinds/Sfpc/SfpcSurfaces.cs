using NativeKalman.FunctionalPca;
using NativeKalman.Splines;

namespace NativeKalman.Cli.Kinds;

/// <summary>The table of --surfaces: the mean and the components on a lattice.</summary>
internal static class SfpcSurfaces
{
    public static void Write(TableWriter writer, FunctionalPcaFit fit)
    {
        Locations places = Lattice(fit.Model.Mesh);
        Estimates components = fit.ComponentsAt(places);
        double[] mean = fit.Model.PlaceEffect.Evaluate(places, backend: fit.Summary.Backend);
        double[] interaction = fit.Model.Interaction.Evaluate(places, backend: fit.Summary.Backend);
        writer.WriteHeader([
            .. (string[])(places.IsGeographic ? ["lon", "lat"] : ["x", "y"]),
            "mean",
            "interaction",
            .. Format.Numbered("component", components.ColumnCount).SelectMany(name => (string[])[name, $"{name}_sd"]),
        ]);
        for (int i = 0; i < places.Count; i++)
        {
            Array.ForEach([.. places[i], mean[i], interaction[i]], writer.WriteNumber);
            for (int j = 0; j < components.ColumnCount; j++)
            {
                writer.WriteNumber(components.Mean(i, j));
                writer.WriteNumber(components.StandardDeviation(i, j));
            }

            writer.EndRow();
        }
    }

    /// <summary>The centres of those square cells over the mesh that lie inside it, from the top left.</summary>
    private static Locations Lattice(Triangulation mesh)
    {
        const int LongerSide = 80;
        double[] Along(int axis) => [.. Enumerable.Range(0, mesh.Vertices.Count).Select(i => mesh.Vertices[i][axis])];
        (double left, double bottom, double top) = (Along(0).Min(), Along(1).Min(), Along(1).Max());
        (double width, double height) = (Along(0).Max() - left, top - bottom);
        double aspect =
            height / (width * (mesh.Vertices.IsGeographic ? Math.Max(0.1, double.CosPi((bottom + top) / 360)) : 1));
        int columns = Math.Max(2, (int)Math.Round(LongerSide / Math.Max(1, aspect))),
            rows = Math.Max(2, (int)Math.Round(LongerSide * Math.Min(1, aspect)));
        double[] centres =
        [
            .. Enumerable
                .Range(0, rows * columns)
                .Select(i =>
                    new[]
                    {
                        left + (((i % columns) + 0.5) * width / columns),
                        top - (((i / columns) + 0.5) * height / rows),
                    }
                )
                .Where(centre => mesh.Locate(centre[0], centre[1]) >= 0)
                .SelectMany(centre => centre),
        ];
        return mesh.Vertices.IsGeographic ? Locations.Geographic(centres) : new Locations(centres, 2);
    }
}
