namespace NativeKalman.Engine;

/// <summary>
/// Takes smoothed moments a few steps at a time, from the last to the first, where those of all steps would be too
/// large to keep. A pass that starts again in the square-root form gives the same steps again.
/// </summary>
internal interface ISmoothedReader
{
    /// <summary>
    /// Where to write the steps from <paramref name="first"/> up to <paramref name="end"/>: the view's moments only.
    /// </summary>
    Moments Open(int first, int end);

    /// <summary>Those steps have been written.</summary>
    void Read(int first, int end);
}
