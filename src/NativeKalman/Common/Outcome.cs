using System.Diagnostics.CodeAnalysis;

namespace NativeKalman;

/// <summary>How one job of a batch ended: with its result, or with the error that stopped it alone.</summary>
/// <typeparam name="T">The type of the result.</typeparam>
public sealed class Outcome<T>
{
    private readonly T? value;

    private Outcome(T? value, Exception? error) => (this.value, Error) = (value, error);

    /// <summary>Whether there is a result.</summary>
    [MemberNotNullWhen(false, nameof(Error))]
    public bool Succeeded => Error is null;

    /// <summary>The result.</summary>
    /// <exception cref="InvalidOperationException">The job failed.</exception>
    public T Value =>
        Succeeded ? value! : throw new InvalidOperationException($"The job failed: {Error.Message}", Error);

    /// <summary>What the job would have thrown by itself, or null if it succeeded.</summary>
    public Exception? Error { get; }

    /// <summary>The result, or the error's message.</summary>
    public override string ToString() => Succeeded ? $"{value}" : $"Failed: {Error.Message}";

    /// <summary>Runs a job. Cancellation is no failure of its own, and stops the batch.</summary>
    internal static Outcome<T> Of(Func<T> job)
    {
        try
        {
            return new(job(), null);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return new(default, error);
        }
    }
}
