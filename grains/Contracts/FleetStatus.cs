namespace TvFleet.Grains.Contracts;

/// <summary>The whole fleet at a glance. Counts run from the start of the processes now alive.</summary>
/// <param name="Samples">Readings by fate, over all bridges.</param>
/// <param name="Refusals">The latest over all bridges, newest first.</param>
/// <param name="Store">sqlite or redis.</param>
/// <param name="Outputs">InfluxDB, named <c>influx</c>, and each receiver of notifications.</param>
/// <param name="BacklogLasts">Until the backlog is full, at its growth of the last minute. Null while it does not grow.</param>
[GenerateSerializer, Immutable, Alias("FleetStatus")]
public sealed record FleetStatus(
    int Sensors,
    int ActiveAlerts,
    long Messages,
    Dictionary<string, long> Samples,
    Dictionary<string, long> RefusedMessages,
    Refusal[] Refusals,
    string Store,
    long BacklogBytes,
    long MaxBacklogBytes,
    SiloHealth[] Silos,
    BridgeReport[] Bridges,
    OutputStatus[] Outputs,
    TimeSpan? BacklogLasts = null)
{
    /// <summary>Of the node that answers.</summary>
    [Id(0)] public string? Version { get; init; }

    /// <inheritdoc cref="BridgeReport.Retimed"/>
    public long Retimed => Bridges.Sum(bridge => bridge.Retimed);
}

/// <param name="Problems">What is wrong there, such as a configuration file that did not reload.</param>
/// <param name="CatchingUp">Sensors whose rules are live after a crash, and whose points wait until they have been restored again.</param>
[GenerateSerializer, Immutable, Alias("SiloHealth")]
public sealed record SiloHealth(string Address, DateTime Started, int Sensors, long MemoryBytes, string[] Problems, int CatchingUp = 0);

/// <summary>The fate of every point or notification bound for one place.</summary>
/// <param name="Target">Its address, without secrets.</param>
/// <param name="Problem">Why the last attempt failed; null when it worked.</param>
/// <param name="Rejected">Refused for good by the far end.</param>
/// <param name="Dropped">Given up here, at a queue's bound or as damaged.</param>
[GenerateSerializer, Immutable, Alias("OutputStatus")]
public sealed record OutputStatus(string Name, string Target, string? Problem, long Waiting, long Delivered, long Rejected, long Dropped);
