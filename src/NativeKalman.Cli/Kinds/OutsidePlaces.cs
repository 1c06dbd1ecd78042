using System.Globalization;
using NativeKalman.Splines;

namespace NativeKalman.Cli.Kinds;

/// <summary>Words the places that lie outside a mesh in the user's own names.</summary>
internal static class OutsidePlaces
{
    private const int Named = 8;

    /// <summary>Runs some work on the data, or on other places, and names any that it finds outside.</summary>
    public static T Naming<T>(FieldSeries? data, Invocation call, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (OutsideDomainException error)
        {
            bool isData =
                data is not null
                && error.Points.All(i => i < data.Places.Count && data.Places[i].SequenceEqual(error.Places[i]));
            if (isData)
            {
                throw new InvalidDataException(
                    $"{Describe(data!, error.Points, call)} Widen the domain, or give --drop-outside.",
                    error
                );
            }

            Locations strays = SimulationLayout.Distinct(error.Places.Select(error.Points));
            string whole = Format.Count(SimulationLayout.Distinct(error.Places).Count, "place") + " asked for";
            throw new InvalidDataException(Sentence(strays.Count, whole, i => Point(strays[i])), error);
        }
    }

    public static string Describe(FieldSeries data, IReadOnlyList<int> outside, Invocation call) =>
        Sentence(outside.Count, Format.Count(data.Places.Count, data.HasFixedSites ? "site" : "row"), i =>
            $"{(data.HasFixedSites ? data.Series.Names[outside[i]] : call.Inputs.Locate(outside[i], null))} at "
            + Point(data.Places[outside[i]])
        );

    public static string Point(ReadOnlySpan<double> place) =>
        string.Create(CultureInfo.InvariantCulture, $"({place[0]:G10}, {place[1]:G10})");

    private static string Sentence(int count, string whole, Func<int, string> name) =>
        $"{Format.Count(count)} of the {whole} {(count == 1 ? "is" : "are")} outside the domain: "
        + string.Join("; ", Enumerable.Range(0, Math.Min(count, Named)).Select(name))
        + (count > Named ? $"; and {Format.Count(count - Named)} more." : ".");
}
