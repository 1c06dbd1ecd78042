using System.Text.Json;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace NativeKalman.Persistence;

/// <summary>A value in a JSON file that knows its place, and is read as the type that it must have.</summary>
internal sealed class JsonInput(JsonElement element, string path, JsonFile file)
{
    /// <summary>Its place, such as components[1].kernel; empty for the whole file.</summary>
    public string Path => path;

    public JsonValueKind Kind => element.ValueKind;

    public static string Shorten(string text) => text.Length <= 40 ? text : $"{text[..37]}...";

    /// <summary>An error about this value. <paramref name="predicate"/> goes on from its name: "is empty."</summary>
    public InvalidDataException Error(string predicate) =>
        file.Error($"{(path.Length == 0 ? "the content" : path)} {predicate}");

    /// <summary>Makes something of this value, and reports a refused argument as a fault of the file, here.</summary>
    public T Build<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (Exception error) when (error is ArgumentException or NumericalException)
        {
            file.RefuseMisspelt();
            string reason = error.Message.Split(" (Parameter '")[0];
            throw file.Error(path.Length == 0 ? reason : $"{path}: {reason}", error);
        }
        catch (InvalidDataException)
        {
            file.RefuseMisspelt();
            throw;
        }
    }

    public double Number() => IsFinite(element, out double number) ? number : throw Mistyped("a finite number");

    public int Integer(int minimum = int.MinValue, int maximum = int.MaxValue) => (int)Long(minimum, maximum);

    public long Long(long minimum = long.MinValue, long maximum = long.MaxValue)
    {
        if (!IsFinite(element, out double number) || !double.IsInteger(number))
        {
            throw Mistyped("a whole number");
        }

        Int128 whole = element.TryGetInt64(out long exact) ? exact : (Int128)number;
        return whole < minimum ? throw Mistyped(FormattableString.Invariant($"at least {minimum}"))
            : whole > maximum ? throw Mistyped(FormattableString.Invariant($"at most {maximum}"))
            : (long)whole;
    }

    public bool Boolean() =>
        Kind is JsonValueKind.True or JsonValueKind.False ? element.GetBoolean() : throw Mistyped("true or false");

    public string Text() =>
        Kind == JsonValueKind.String ? Unescaped(() => element.GetString()!) : throw Mistyped("text in quotes");

    /// <summary>Text that is one of <paramref name="choices"/>.</summary>
    public string Choice(params string[] choices)
    {
        string? text = Kind == JsonValueKind.String ? Text() : null;
        if (text is not null && choices.Contains(text))
        {
            return text;
        }

        throw text is not null && Spelling.Nearest(text, choices) is { } meant
            ? Error($"is \"{text}\"; did you mean \"{meant}\"?")
            : Mistyped(string.Join(" or ", choices.Select(choice => $"\"{choice}\"")));
    }

    /// <summary>One of an enumeration's members, spelt in camel case.</summary>
    public TEnum Choice<TEnum>()
        where TEnum : struct, Enum =>
        Enum.Parse<TEnum>(Choice([.. Enum.GetValues<TEnum>().Select(JsonOutput.Name)]), ignoreCase: true);

    /// <summary>An object. Call this once for it, since the result remembers which fields were asked for.</summary>
    public JsonFields Fields()
    {
        if (Kind != JsonValueKind.Object)
        {
            throw Mistyped("an object in { }");
        }

        var values = new Dictionary<string, JsonInput>();
        foreach (JsonProperty property in element.EnumerateObject())
        {
            string name = Unescaped(() => property.Name);
            var value = new JsonInput(property.Value, PathOf(name), file);
            if (!values.TryAdd(name, value))
            {
                throw value.Error("is given twice.");
            }
        }

        return file.Track(new JsonFields(this, values));
    }

    public T[] List<T>(Func<JsonInput, T> read) =>
        Kind == JsonValueKind.Array
            ? [.. element.EnumerateArray().Select((item, index) => read(Item(item, index)))]
            : throw Mistyped("a list in [ ]");

    public string[] Texts() => List(item => item.Text());

    public double[] Numbers() =>
        Kind == JsonValueKind.Array
            ?
            [
                .. element
                    .EnumerateArray()
                    .Select((item, i) => IsFinite(item, out double x) ? x : Item(item, i).Number()),
            ]
            : throw Mistyped("a list of numbers in [ ]");

    public Vector<double> Vector() => new DenseVector(Numbers());

    /// <summary>A list of equally long lists of numbers.</summary>
    public double[][] Rows()
    {
        double[][] rows =
            Kind == JsonValueKind.Array
                ? List(row => row.Numbers())
                : throw Mistyped("a list of rows, such as [[1, 0], [0, 1]]");
        int odd = Array.FindIndex(rows, row => row.Length != rows[0].Length);
        return odd < 0
            ? rows
            : throw Item(element[odd], odd)
                .Error(
                    $"has {rows[odd].Length} entries but {path}[0] has {rows[0].Length}; rows must be equally long."
                );
    }

    public Matrix<double> Matrix() =>
        Rows() is [{ Length: > 0 }, ..] rows
            ? DenseMatrix.OfRowArrays(rows)
            : throw Error("is empty; a matrix needs at least one row and one column.");

    /// <summary>The value as it stands in the file, for another parser.</summary>
    public string RawText() => element.GetRawText();

    /// <summary>An error about a field of this object that is not there.</summary>
    public InvalidDataException Missing(string field) => file.Error($"{PathOf(field)} is missing.");

    private static bool IsFinite(JsonElement value, out double number)
    {
        number = double.NaN;
        return value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out number) && double.IsFinite(number);
    }

    private string PathOf(string field) =>
        (path.Length == 0 ? "" : $"{path}.") + (field == "" ? "\"\"" : Shorten(field));

    private JsonInput Item(JsonElement item, int index) => new(item, $"{path}[{index}]", file);

    private string Unescaped(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw Error("holds a \\u escape that is half a character.");
        }
    }

    private InvalidDataException Mistyped(string expected)
    {
        string found = Kind switch
        {
            JsonValueKind.Array => "a list",
            JsonValueKind.Object => "an object",
            _ => Shorten(element.GetRawText()),
        };
        return Error($"is {found}; it must be {expected}.");
    }
}
