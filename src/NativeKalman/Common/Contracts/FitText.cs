namespace NativeKalman;

/// <summary>How models and fits print.</summary>
internal static class FitText
{
    /// <summary>"1 state" or "2 states".</summary>
    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>The model, the outcome, the estimates and the warnings.</summary>
    public static string Of(IFit fit)
    {
        IReadOnlyList<ParameterEstimate> parameters = fit.Parameters;
        string[] Row(ParameterEstimate parameter) =>
            [
                parameter.Name,
                TextTable.Number(parameter.Value),
                double.IsNaN(parameter.StandardError) ? "none" : TextTable.Number(parameter.StandardError, 3),
            ];
        string table =
            parameters.Count == 0
                ? ""
                : Environment.NewLine
                    + TextTable.Of(["parameter", "estimate", "standard error"], parameters.Count, row =>
                        Row(parameters[row])
                    );
        return fit.Model
            + Environment.NewLine
            + fit.Summary.Outcome
            + table
            + TextTable.Lines(fit.Summary.CodedWarnings);
    }
}
