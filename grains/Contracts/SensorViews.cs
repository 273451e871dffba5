namespace TvFleet.Grains.Contracts;

/// <summary>A sensor's row in the fleet.</summary>
/// <param name="Value">The newest live value; null before the first good sample.</param>
/// <param name="Alert">The severity of its worst active alert.</param>
/// <param name="Spark">The window restored at the λ in use, thinned to a few points. The last is the live value.</param>
/// <param name="Quarantined">Why it cannot run; null when it runs.</param>
[GenerateSerializer, Immutable, Alias("SensorSummary")]
public sealed record SensorSummary(
    string Id,
    string? Unit,
    DateTime? Time,
    double? Raw,
    double? Value,
    double Noise,
    double Lambda,
    long Samples,
    string? Alert,
    double[] Spark,
    string? Quarantined = null,
    string? Description = null,
    string? Asset = null)
{
    /// <summary>When its newest sample arrived, by TvFleet's clock.</summary>
    [Id(0)] public DateTime? HeardAt { get; init; }

    /// <summary>The silence since then that makes its value stale; null where silence says nothing.</summary>
    [Id(1)] public TimeSpan? StaleAfter { get; init; }

    /// <summary>Its latest reading was bad or missing, so the value is an older one.</summary>
    [Id(2)] public bool Bad { get; init; }

    [Id(3)] public Reporting Reporting { get; init; }

    /// <summary>From 0 to under 1 while its <c>unusual</c> rule is still learning; otherwise null.</summary>
    [Id(10)] public double? Learning { get; init; }
}

/// <summary>When a sensor sends.</summary>
public enum Reporting : byte
{
    /// <summary>At a steady pace, whether or not its value changes.</summary>
    Regular,

    /// <summary>At uneven times, as a measurement with a deadband does.</summary>
    Irregular,

    /// <summary>Only when its value changes, so that the value holds through any silence.</summary>
    OnChange,
}

/// <summary>A sensor's window. <c>Restored</c> is shorter than <c>Raw</c> by the samples not yet settled.</summary>
/// <param name="Trace">The latest choices of λ, oldest first.</param>
/// <param name="Extrema">g(λ), as its steps in ascending λ.</param>
[GenerateSerializer, Immutable, Alias("SensorDetail")]
public sealed record SensorDetail(
    SensorSummary Summary,
    DateTime[] Times,
    double[] Raw,
    double[] Live,
    double[] Restored,
    LambdaPoint[] Trace,
    ExtremaPoint[] Extrema,
    RuleView[] Rules,
    Alert[] Alerts)
{
    /// <summary>Null without an <c>unusual</c> rule.</summary>
    [Id(10)] public SensorNormal? Normal { get; init; }
}

/// <summary>The window, restored at a λ of the viewer's choice.</summary>
[GenerateSerializer, Immutable, Alias("SensorPreview")]
public sealed record SensorPreview(DateTime[] Times, double[] Restored);

[GenerateSerializer, Immutable, Alias("LambdaPoint")]
public readonly record struct LambdaPoint(DateTime Time, double Used, double? Ours, double? Trans, double Noise);

[GenerateSerializer, Immutable, Alias("ExtremaPoint")]
public readonly record struct ExtremaPoint(double Lambda, int Extrema);

/// <param name="Kind">The rule's key in the configuration: above, below, step and so on.</param>
/// <param name="Limit">The level of an above or below rule.</param>
/// <param name="Paused">Its <c>while</c> says that the machine stands.</param>
[GenerateSerializer, Immutable, Alias("RuleView")]
public sealed record RuleView(string Name, string Kind, string Severity, double? Limit, bool Paused = false);

[GenerateSerializer, Immutable, Alias("SensorPage")]
public sealed record SensorPage(int Total, SensorSummary[] Sensors);

/// <param name="Match">An MQTT filter.</param>
/// <param name="Search">Words that must all be in the id or the description, in any letter case.</param>
[GenerateSerializer, Immutable, Alias("SensorQuery")]
public sealed record SensorQuery(
    string Match = "#",
    string? Search = null,
    bool AlertingOnly = false,
    int Offset = 0,
    int Limit = 100,
    bool QuarantinedOnly = false,
    SensorOrder Order = SensorOrder.Id,
    bool Descending = false);

/// <summary>Sensors that tie are in order of name.</summary>
public enum SensorOrder : byte
{
    /// <summary>Ordinal.</summary>
    Id,

    /// <summary>The id as people read it, with line2 before line10.</summary>
    Name,
    Value,
    Noise,
    Time,

    /// <summary>The worst first.</summary>
    Alert,
}

/// <summary>One level of the topic tree, with what lies under it.</summary>
[GenerateSerializer, Immutable, Alias("TopicBranch")]
public sealed record TopicBranch(string Name, int Sensors, int Alerting);
