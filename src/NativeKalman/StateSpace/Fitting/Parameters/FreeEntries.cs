using System.Globalization;
using System.Text.RegularExpressions;

namespace NativeKalman.StateSpace;

/// <summary>
/// An entry of a model. That of a covariance is in the lower triangle, and stands for its mirror image too.
/// </summary>
internal readonly record struct Entry(Slot Slot, int Row, int Column)
{
    public bool IsVariance => Slot == Slot.NoiseVariance || (Slot.IsCovariance() && Row == Column);

    public Entry Transposed => new(Slot, Column, Row);

    public double In(LinearDefinition definition) => definition[Slot][Row, Column];

    public override string ToString() => Slot.Entry(Row, Column);
}

/// <summary>A parameter, and the entries that all hold its value.</summary>
internal sealed record FreeParameter(string Name, Entry[] Entries);

/// <summary>Reads <see cref="LinearDefinition.Free"/>.</summary>
internal static partial class FreeEntries
{
    /// <summary>The parameters of a definition that has been checked.</summary>
    public static FreeParameter[] Parse(LinearDefinition definition)
    {
        if (definition.Free is null)
        {
            return [.. Defaults(definition).Select(Alone)];
        }

        var parameters = new List<FreeParameter>();
        var owners = new Dictionary<Entry, FreeParameter>();
        var names = new HashSet<string>();
        for (int i = 0; i < definition.Free.Count; i++)
        {
            string text = definition.Free[i] ?? "";
            try
            {
                parameters.AddRange(Item(text, definition).Where(parameter => IsNew(parameter, owners, names)));
            }
            catch (FormatException error)
            {
                string shown = text[..Math.Min(text.Length, 60)].ReplaceLineEndings(" ");
                throw new ArgumentException($"free[{i}] is \"{shown}\", but {error.Message}.", error);
            }
        }

        return [.. parameters];
    }

    private static FreeParameter Alone(Entry entry) => new(entry.ToString(), [entry]);

    private static IEnumerable<Entry> Defaults(LinearDefinition definition) =>
        new[] { Slot.ProcessCovariance, Slot.Diffusion, Slot.NoiseVariance, Slot.NoiseCovariance, Slot.Regression }
            .Where(slot => !definition[slot].Varies)
            .SelectMany(slot => All(slot, definition[slot]))
            .Where(entry => entry.Slot == Slot.Regression || entry.In(definition) != 0);

    private static IEnumerable<Entry> All(Slot slot, ModelMatrix matrix) =>
        from row in Enumerable.Range(0, matrix.RowCount)
        from column in Enumerable.Range(0, slot.IsCovariance() ? row + 1 : matrix.ColumnCount)
        select new Entry(slot, row, column);

    /// <summary>False for an entry that is merely listed twice, as by a row and a column that cross.</summary>
    private static bool IsNew(FreeParameter parameter, Dictionary<Entry, FreeParameter> owners, HashSet<string> names)
    {
        foreach (Entry entry in parameter.Entries.Where(entry => !owners.TryAdd(entry, parameter)))
        {
            return
                parameter.Entries.Length == 1
                && owners[entry].Entries.Length == 1
                && parameter.Name == owners[entry].Name
                ? false
                : throw new FormatException($"{entry} is already free");
        }

        return names.Add(parameter.Name) ? true : throw new FormatException($"the name {parameter.Name} is taken");
    }

    private static IEnumerable<FreeParameter> Item(string text, LinearDefinition definition)
    {
        int colon = text.LastIndexOf(':');
        string name = text[..Math.Max(0, colon)].Trim();
        string[] parts = text[(colon + 1)..].Split('=', StringSplitOptions.TrimEntries);
        Entry[] entries = [.. parts.SelectMany(part => Select(part, definition)).Distinct()];
        if (name == "" && parts.Length == 1)
        {
            return entries.Select(Alone);
        }

        return Array.TrueForAll(entries, entry => entry.In(definition) == entries[0].In(definition))
            ? [new FreeParameter(name == "" ? entries[0].ToString() : name, entries)]
            : throw new FormatException("entries that share a parameter must start with the same value");
    }

    private static Entry[] Select(string text, LinearDefinition definition)
    {
        Match match = Selection().Match(text);
        if (!match.Success)
        {
            throw new FormatException(
                "it must look like noiseVariance, transition[0][1], loadings[*][0] or diag(processCovariance)"
            );
        }

        Slot slot = FindSlot(match.Groups["name"].Value, definition);
        ModelMatrix matrix = definition[slot];
        CaptureCollection indices = match.Groups["index"].Captures;
        bool diagonal = match.Groups["diagonal"].Success;
        if (slot.IsVector() && (diagonal || indices.Count > 1))
        {
            throw new FormatException($"{slot.Name()} is a vector");
        }

        int? Index(int k) =>
            k < indices.Count && indices[k].Value != "*"
                ? int.Parse(indices[k].Value, CultureInfo.InvariantCulture)
                : null;
        (int? row, int? column) = (Index(0), Index(1));
        if (row >= matrix.RowCount || column >= matrix.ColumnCount)
        {
            throw new FormatException($"{slot.Name()} is {matrix}, counted from 0");
        }

        bool Chosen(int i, int j) => (row ?? i) == i && (column ?? j) == j && (!diagonal || i == j);
        bool IsKnown(int state) => definition.Initial.StartOf(state) == StateStart.Known;
        Entry[] entries =
        [
            .. All(slot, matrix)
                .Where(entry =>
                    Chosen(entry.Row, entry.Column) || (slot.IsCovariance() && Chosen(entry.Column, entry.Row))
                )
                .Where(entry =>
                    slot < Slot.InitialMean || (IsKnown(entry.Row) && (slot.IsVector() || IsKnown(entry.Column)))
                ),
        ];
        return entries.Length > 0 ? entries : throw new FormatException("only a known start can be free");
    }

    private static Slot FindSlot(string name, LinearDefinition definition)
    {
        Slot[] present = Array.FindAll(Slots.All, slot => !definition[slot].IsEmpty);
        int found = Array.FindIndex(present, slot => slot.Name() == name);
        return found < 0
                ? throw new FormatException(
                    $"the model has only {string.Join(", ", present.Select(slot => slot.Name()))}"
                )
            : definition[present[found]].Varies
                ? throw new FormatException($"{name} varies by step; fit it through a ParameterMap")
            : present[found];
    }

    [GeneratedRegex(
        @"^(?:(?<diagonal>diag)\(\s*(?<name>[A-Za-z.]+)\s*\)|"
            + @"(?<name>[A-Za-z.]+)(?:\[\s*(?<index>[0-9]{1,9}|\*)\s*\]){0,2})$"
    )]
    private static partial Regex Selection();
}
