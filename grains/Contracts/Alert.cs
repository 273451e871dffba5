namespace TvFleet.Grains.Contracts;

/// <summary>
/// One excursion of one rule on one sensor, from its raise to its clear. A notification is this record as it stood after a change.
/// </summary>
[GenerateSerializer, Immutable, Alias("Alert")]
public sealed record Alert
{
    /// <summary>The sensor of the alerts that are about TvFleet itself.</summary>
    public const string SystemSensor = "tvfleet/system";

    /// <summary>The worst first.</summary>
    public static readonly IReadOnlyList<string> Severities = ["critical", "warning", "info"];

    [Id(0)] public required string Id { get; init; }
    [Id(1)] public required string Sensor { get; init; }
    [Id(2)] public required string Rule { get; init; }
    [Id(3)] public required string Severity { get; init; }

    /// <summary>The latest change.</summary>
    [Id(4)] public required AlertState State { get; init; }

    /// <summary>When the latest change happened, by the sensor's clock: the sample's time for a raise or a clear.</summary>
    [Id(5)] public required DateTime Time { get; init; }
    [Id(6)] public required DateTime RaisedAt { get; init; }
    [Id(7)] public required double Value { get; init; }

    /// <summary>The latest change in words, with the sensor's unit.</summary>
    [Id(8)] public required string Text { get; init; }
    [Id(9)] public string? AcknowledgedBy { get; init; }
    [Id(10)] public string? Comment { get; init; }
    [Id(11)] public DateTime? ShelvedUntil { get; init; }
    [Id(12)] public string? ShelvedBy { get; init; }

    /// <summary>When an operator last acknowledged or shelved it, by our clock.</summary>
    [Id(13)] public DateTime? ActedAt { get; init; }

    public bool Active => State != AlertState.Cleared;
}

public enum AlertState : byte
{
    Raised,
    Acknowledged,
    Shelved,
    Cleared,
}

/// <summary>An operator acknowledges an alert or, with <paramref name="ShelveFor"/>, shelves it. Zero ends a shelving.</summary>
[GenerateSerializer, Immutable, Alias("AlertAction")]
public sealed record AlertAction(string AlertId, string By, string? Comment, TimeSpan? ShelveFor = null);
