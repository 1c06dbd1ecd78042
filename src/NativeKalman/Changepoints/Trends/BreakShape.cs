namespace NativeKalman.Changepoints;

/// <summary>What the lines on the two sides of a change have in common.</summary>
internal enum BreakShape
{
    /// <summary>Both are level.</summary>
    FlatStep,

    /// <summary>They have one slope.</summary>
    Step,

    /// <summary>They meet.</summary>
    Kink,

    /// <summary>Nothing.</summary>
    Free,
}
