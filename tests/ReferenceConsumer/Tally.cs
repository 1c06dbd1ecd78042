using System.Text.Json.Nodes;

namespace ReferenceConsumer;

/// <summary>Counts comparisons, and prints those that fail.</summary>
internal sealed class Tally
{
    public int Passed { get; private set; }

    public int Failed { get; private set; }

    /// <summary>A number, or those of nested arrays in their order.</summary>
    public static double[] Numbers(JsonNode? node) =>
        node is JsonArray items ? [.. items.SelectMany(Numbers)] : [(double)node!];

    /// <summary>The tolerance is relative to the largest expected number.</summary>
    public void Compare(string what, JsonNode? expected, ReadOnlySpan<double> actual, double tolerance)
    {
        double[] wanted = Numbers(expected);
        double allowed = tolerance * wanted.Max(Math.Abs);
        double[] errors = [.. wanted.Zip(actual.ToArray(), (x, y) => Math.Abs(x - y))];
        Record(
            wanted.Length == actual.Length && errors.All(error => error <= allowed),
            $"{what} is off by {errors.Max():G3}; {allowed:G3} is allowed"
        );
    }

    public void Record(bool passed, string failure)
    {
        (Passed, Failed) = passed ? (Passed + 1, Failed) : (Passed, Failed + 1);
        if (!passed)
        {
            Console.WriteLine(failure);
        }
    }
}
