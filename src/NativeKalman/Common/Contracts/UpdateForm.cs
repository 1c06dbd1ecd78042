namespace NativeKalman.Engine;

/// <summary>How the filter takes in a step's values. The values are those of <c>nkal_update_form</c>.</summary>
internal enum UpdateForm
{
    /// <summary>By cost and conditioning, with the steady-state shortcut.</summary>
    Automatic,

    /// <summary>One value at a time.</summary>
    Scalar,

    /// <summary>Many values at a time, by matrix products.</summary>
    Blocked,

    /// <summary>First reduced to the size of the signal, wherever that is accurate.</summary>
    Collapsed,

    /// <summary>On a factor of the covariance.</summary>
    SquareRoot,

    /// <summary>One value at a time, with T taken as sparse however full it is.</summary>
    Sparse,
}
