using System.Text;
using System.Text.Json.Nodes;
using NativeKalman.StateSpace;
using static NativeKalman.Interop.NativeMethods;

namespace NativeKalman.Persistence;

/// <summary>
/// Saves a <see cref="StreamingFilter"/> with its model, and restores it on any backend. The file holds none of the
/// rows, so it does not grow with them.
/// </summary>
/// <remarks>
/// A file that is not valid gives an <see cref="InvalidDataException"/> that names the file and the field.
/// </remarks>
public static class StreamFile
{
    private const string Kind = "linearStream";

    /// <summary>Saves a filter. An existing file is replaced only once the new one is whole.</summary>
    public static void Save(StreamingFilter filter, string path) => AtomicFile.WriteAllText(path, ToJson(filter));

    /// <summary>Writes a filter as UTF-8 to a stream, which is left open.</summary>
    public static void Save(StreamingFilter filter, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        stream.Write(Encoding.UTF8.GetBytes(ToJson(filter)));
    }

    /// <summary>Restores a filter, which goes on exactly as the saved one would have.</summary>
    public static StreamingFilter Load(string path, EngineOptions options = default) =>
        JsonFile.Load(path, Reader(options));

    /// <summary>Restores a filter from the rest of a stream, which is left open.</summary>
    public static StreamingFilter Load(Stream stream, EngineOptions options = default) =>
        JsonFile.Load(stream, "stream file", Reader(options));

    private static string ToJson(StreamingFilter filter)
    {
        ArgumentNullException.ThrowIfNull(filter);
        return JsonOutput.Text(
            ModelFile
                .Header(Kind)
                .With(
                    new JsonObject
                    {
                        ["model"] = ModelFile.Write(filter.Model),
                        ["rows"] = filter.RowCount,
                        ["logLikelihood"] = filter.LogLikelihood,
                        ["state"] =
                            filter.RowCount > 0 ? WriteState(filter.State.ToArray(), filter.EngineStates) : null,
                    }
                )
        );
    }

    private static Func<JsonInput, StreamingFilter> Reader(EngineOptions options)
    {
        // Bad options are the caller's fault, and not the file's.
        _ = options.Settings(null, default);
        return input =>
        {
            JsonFields fields = input.Fields();
            ModelFile.ReadHeader(fields).Choice(Kind);
            LinearModel model = ModelFile.Read<LinearModel>(fields["model"]);
            long rows = fields["rows"].Long(0, model.MaxSteps ?? long.MaxValue / 2);
            JsonFields? state = rows > 0 ? fields["state"].Fields() : null;
            var filter = new StreamingFilter(model, options, state?["mean"].Numbers().Length > model.StateCount);
            double logLikelihood = fields["logLikelihood"].Number();
            filter.Restore(
                rows,
                logLikelihood,
                state is { } saved ? ReadState(saved, filter.EngineStates) : filter.State
            );
            return filter;
        };
    }

    /// <summary>
    /// The spread is a covariance, or a factor F of it whose first columns stand for diffuse directions.
    /// </summary>
    private static JsonObject WriteState(double[] state, int m)
    {
        bool factored = state[NKAL_STATE_FACTORED] != 0;
        int width = factored ? (int)state[NKAL_STATE_WIDTH] : m;
        JsonArray Numbers(int first, int count) =>
            JsonOutput.Numbers(state.Skip(NKAL_STATE_HEADER + first).Take(count));
        int k = (int)state[NKAL_STATE_DIFFUSE],
            table = m * (2 + width);
        return new JsonObject
        {
            ["mean"] = Numbers(0, m),
            ["predictedVariance"] = Numbers(m, m),
            [factored ? "factor" : "covariance"] = JsonOutput.List(Enumerable.Range(0, m), i =>
                Numbers((2 * m) + (i * width), width)
            ),
            ["diffuseColumns"] = factored ? k : null,
            ["evidence"] =
                state[NKAL_STATE_GATHERED] == 0
                    ? null
                    : new JsonObject
                    {
                        ["values"] = (long)state[NKAL_STATE_GATHERED],
                        ["owed"] = state[NKAL_STATE_OWED],
                        ["columns"] = JsonOutput.List(Enumerable.Range(0, k + 2), j => Numbers(table + (j * k), k)),
                    },
        };
    }

    private static double[] ReadState(JsonFields fields, int m)
    {
        double[] Vector(JsonInput input) =>
            input.Numbers() is var numbers && numbers.Length == m
                ? numbers
                : throw input.Error($"has {numbers.Length} entries; it must have {m}.");
        double[] mean = Vector(fields["mean"]),
            predicted = Vector(fields["predictedVariance"]);
        JsonInput? factor = fields.Optional("factor");
        JsonInput spread = factor ?? fields["covariance"];
        double[][] rows = spread.Rows();
        if (rows.Length != m || (factor is null ? rows[0].Length != m : rows[0].Length > 2 * m))
        {
            throw spread.Error($"must have {m} rows of {(factor is null ? m : $"at most {2 * m}")} entries.");
        }

        // Rounding can leave a variance just below zero, where a value without noise has determined its state.
        if (factor is null && Enumerable.Range(0, m).Any(i => rows[i][i] < -1e-8 * Math.Abs(predicted[i])))
        {
            throw spread.Error("has a negative variance.");
        }

        double[] header = new double[NKAL_STATE_HEADER];
        header[NKAL_STATE_STARTED] = 1;
        if (factor is not null)
        {
            (header[NKAL_STATE_FACTORED], header[NKAL_STATE_WIDTH]) = (1, rows[0].Length);
            header[NKAL_STATE_DIFFUSE] = fields["diffuseColumns"].Integer(0, Math.Min(m, rows[0].Length));
        }

        double[][] columns = fields.Optional("evidence") is { } information
            ? ReadInformation(information.Fields(), header)
            : [];
        return [.. header, .. mean, .. predicted, .. rows.Concat(columns).SelectMany(numbers => numbers)];
    }

    /// <summary>Returns the columns of the information on the diffuse directions, and completes the header.</summary>
    private static double[][] ReadInformation(JsonFields fields, double[] header)
    {
        header[NKAL_STATE_GATHERED] = fields["values"].Long(1, long.MaxValue / 2);
        header[NKAL_STATE_OWED] = fields["owed"].Number();
        int k = (int)header[NKAL_STATE_DIFFUSE];
        double[][] columns = fields["columns"].Rows();
        return k > 0 && columns.Length == k + 2 && columns[0].Length == k && columns[^1].All(size => size >= 0)
            ? columns
            : throw fields["columns"].Error($"must have {k + 2} lists of {k} entries, the last with none negative.");
    }
}
