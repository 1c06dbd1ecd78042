using System.CommandLine;
using System.Globalization;

namespace NativeKalman.Cli;

/// <summary>
/// Makes options that read numbers the same in every locale and refuse a bad value in the same words. An absent
/// option is null, so that the default stays with the library.
/// </summary>
internal static class Opt
{
    private const int MaxRange = 10_000;

    public static Option<bool> Flag(string name, string help) =>
        new(name) { Description = help, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string value, string help) =>
        Parsed(name, value, help, "some text", text => text);

    public static Option<string?> Choice(string name, string help, params string[] choices) =>
        Parsed(name, string.Join('|', choices), help, $"one of {string.Join(", ", choices)}", text =>
            Array.Find(choices, choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
        );

    public static Option<int?> Integer(string name, string value, string help, int minimum = 1) =>
        Parsed(name, value, help, $"a whole number{From(minimum)}", text => ToInteger(text, minimum));

    /// <summary>Whole numbers as 2, as 1..5 or as 1,2,4.</summary>
    public static Option<int[]?> Integers(string name, string value, string help, int minimum = 1) =>
        Parsed(
            name,
            value,
            help,
            $"a whole number{From(minimum)}, a range such as 1..5 or a list such as 1,2,4",
            text => All(text, part => ToRange(part, minimum))?.SelectMany(range => range).Distinct().ToArray()
        );

    public static Option<double?> Number(string name, string value, string help, NumberRange? range = null) =>
        Parsed(name, value, help, $"a number{range?.Words}, with a point for decimals", text => ToNumber(text, range));

    public static Option<double[]?> Numbers(string name, string value, string help, NumberRange? range = null) =>
        Parsed(name, value, help, $"numbers{range?.Words} with commas between them", text =>
            All(text, part => ToNumber(part, range))?.Select(number => number!.Value).ToArray()
        );

    public static Option<string[]?> Names(string name, string value, string help) =>
        Parsed(name, value, help, "names with commas between them", text =>
            All(text, part => part == "" ? null : part)
        );

    /// <summary>
    /// An option whose <paramref name="parse"/> gives null for anything but <paramref name="expected"/>.
    /// </summary>
    public static Option<T?> Parsed<T>(
        string name,
        string value,
        string help,
        string expected,
        Func<string, T?> parse
    ) =>
        new(name)
        {
            Description = help,
            HelpName = value,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                T? parsed = parse(text);
                if (parsed is null)
                {
                    result.AddError($"{name} is '{text}'; it must be {expected}.");
                }

                return parsed;
            },
        };

    private static string From(int minimum) => minimum == int.MinValue ? "" : $" from {minimum} up";

    private static int? ToInteger(string text, int minimum) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int n) && n >= minimum ? n : null;

    private static double? ToNumber(string text, NumberRange? range) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x)
        && double.IsFinite(x)
        && (range?.Holds(x) ?? true)
            ? x
            : null;

    private static IEnumerable<int>? ToRange(string text, int minimum) =>
        Array.ConvertAll(text.Split(".."), end => ToInteger(end, minimum)) switch
        {
            [int only] => [only],
            [int first, int last] when first <= last && (long)last - first < MaxRange => Enumerable.Range(
                first,
                last - first + 1
            ),
            _ => null,
        };

    private static T[]? All<T>(string text, Func<string, T?> parse)
    {
        T?[] parts = [.. text.Split(',', StringSplitOptions.TrimEntries).Select(parse)];
        return parts.Any(part => part is null) ? null : Array.ConvertAll(parts, part => part!);
    }
}
