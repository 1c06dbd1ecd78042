namespace NativeKalman.Cli;

/// <summary>Words an exception for someone who gave files and options, not arguments and arrays.</summary>
internal static class Failure
{
    public static string Describe(Exception error, Invocation call) =>
        error switch
        {
            NumericalException { Row: int row } failure when call.Inputs.Locate(row, failure.Series) is { } place =>
                $"{place}: {failure.Reason}",
            FileNotFoundException { FileName: { } path } when !path.Contains("Version=", StringComparison.Ordinal) =>
                $"{path}: there is no such file.",
            ArgumentException => error.Message.Split(" (Parameter '")[0],
            OutOfMemoryException and not InsufficientMemoryException =>
                "there is not enough memory; use fewer rows, series or states.",
            TypeInitializationException { InnerException: { } cause } => Describe(cause, call),
            UsageException
            or InvalidDataException
            or NumericalException
            or IOException
            or UnauthorizedAccessException
            or NotSupportedException
            or InsufficientMemoryException
            or DllNotFoundException => error.Message,
            _ => $"a fault in nkalman itself ({error.GetType().Name}: {error.Message}). "
                + "Run it again with NKALMAN_TRACE=1 and report what that prints.",
        };
}
