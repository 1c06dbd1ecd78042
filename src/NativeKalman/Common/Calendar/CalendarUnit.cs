namespace NativeKalman;

/// <summary>What the steps of a <see cref="TimelineFrequency"/> are counted in.</summary>
public enum CalendarUnit
{
    /// <summary>The times are plain numbers.</summary>
    Number,

    /// <summary>Seconds.</summary>
    Second,

    /// <summary>Minutes.</summary>
    Minute,

    /// <summary>Hours.</summary>
    Hour,

    /// <summary>Days.</summary>
    Day,

    /// <summary>Some days of each week: Monday to Friday, unless the dates keep to others.</summary>
    Weekday,

    /// <summary>Weeks.</summary>
    Week,

    /// <summary>Calendar months.</summary>
    Month,

    /// <summary>Three calendar months.</summary>
    Quarter,

    /// <summary>Twelve calendar months.</summary>
    Year,
}
