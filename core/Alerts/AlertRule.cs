namespace TvFleet.Core;

/// <summary>One condition to watch on a sensor. Limits are in the sensor's own unit.</summary>
public sealed record AlertRule
{
    /// <summary>Tells the rule from the others on the same sensor, also when its settings change.</summary>
    public required string Name { get; init; }

    /// <summary>The condition, which says what <see cref="Limit"/> and <see cref="Period"/> mean.</summary>
    public required RuleKind Kind { get; init; }

    /// <summary>The level of above and below, the least size of a step, the amount of a rate, or the factor of noisy.</summary>
    public double? Limit { get; init; }

    /// <summary>The time base of a rate, the silence that is stale, or the least time that is stuck.</summary>
    public TimeSpan? Period { get; init; }

    /// <summary>For step and rate: which changes count.</summary>
    public RuleDirection Direction { get; init; }

    /// <summary>For above and below: compare each raw value with the limit, as a plain trip does.</summary>
    public bool OnRaw { get; init; }

    /// <summary>How long the condition must hold before the alert is raised.</summary>
    public TimeSpan For { get; init; }

    /// <summary>How long the condition must be gone before the alert clears.</summary>
    public TimeSpan ClearFor { get; init; }

    /// <summary>For above, below, rate and noisy: how far back inside <see cref="Limit"/> the signal must come to clear.</summary>
    public double Deadband { get; init; }
}
