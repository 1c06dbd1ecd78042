namespace NativeKalman.Engine;

/// <summary>
/// What a reverse sweep is asked for about one state. The values are those of <c>nkal_state_role</c>.
/// </summary>
[Flags]
internal enum StateRoles
{
    None = 0,

    /// <summary>The derivative by T is wanted where such a row meets such a column.</summary>
    TransitionRow = 1,

    /// <inheritdoc cref="TransitionRow"/>
    TransitionColumn = 2,

    /// <summary>The derivative by Q is wanted between such states.</summary>
    Process = 4,

    /// <summary>The derivative by the loadings on it is wanted.</summary>
    Loading = 8,

    /// <summary>The history must hold its column of P. The engine works this out.</summary>
    Kept = 16,

    Free = TransitionRow | TransitionColumn | Process | Loading,
}
